// Package bean is a dependency-injection and lifecycle container.
package bean
