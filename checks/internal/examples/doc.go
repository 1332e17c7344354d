// Package examples tests the programs under examples from outside, since they may import nothing internal.
package examples
