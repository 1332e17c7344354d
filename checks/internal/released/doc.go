// Package released tests what a release promises: that programs written against it still work, and that what it
// stored still opens. Nothing in testdata is ever regenerated; testdata/README.md says where each part came from.
package released
