package main

func Example() {
	main()
	// Output:
	// working with shop.db
	// closed shop.db
}
