package explore

// Eagerly runs f with the short cuts that are otherwise kept for big searches.
func Eagerly(f func()) {
	defer func(states uint64, values int) { manyStates, manyValues = states, values }(manyStates, manyValues)
	manyStates, manyValues = 0, 6
	f()
}
