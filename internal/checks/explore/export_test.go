package explore

// Eagerly runs f with the caches that are otherwise kept for big searches.
func Eagerly(f func()) {
	defer func(usual uint64) { manyStates = usual }(manyStates)
	manyStates = 0
	f()
}
