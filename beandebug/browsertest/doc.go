// Package browsertest tests the page of beandebug in Chromium. It is a module of
// its own so that bean's users do not depend on a browser driver.
//
// The tests look for the program that $CHROMIUM names, or else for Chromium or
// Chrome in PATH, and skip if there is none. To renew the manual's picture:
//
//	go test -run Screenshot -screenshot ../../docs/debugging.png
package browsertest
