package main

func Example() {
	main()
	// Output:
	// opened reminders.db
	// connected to mail.example.com
	// reminded ada@example.com
	// reminded ken@example.com
	// left mail.example.com
	// closed reminders.db
}
