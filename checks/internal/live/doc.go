// Package live holds the test in which libss7 is the live neighbour of two nodes of package exchange.
package live
