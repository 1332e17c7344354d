package symbolic

// AsIfHuge runs f with the ways of working that are otherwise kept for big searches: nothing but saturation,
// orders that are given up and taken up again, and garbage collected all the time.
func AsIfHuge(f func()) {
	defer func(b budgets) { usualBudgets = b }(usualBudgets)
	usualBudgets = budgets{trial: 1 << 10, collectAt: 1}
	f()
}
