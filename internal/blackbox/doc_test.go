// These tests hold bean to its promises through the public API alone, so they
// span every layer. They are in package bean_test, which is how their types
// appear in the messages that they pin.
package bean_test
