// Package crosscheck has only tests. On random specs they hold the explorer, with one worker and with several,
// generated Go and a naive search to the same answers.
package crosscheck
