package main

func Example() {
	main()
	// Output:
	// construct fixDiscount
	// construct rateDiscount
	// construct networkClient
	// init networkClient
	//   connected to warehouse.example
	// construct orderService
	// placing an order
	// construct receipt
	//   sent to warehouse.example: [coffee: 2500 - 250 = 2250 cents]
	// destroy networkClient
	//   disconnected from warehouse.example
}
