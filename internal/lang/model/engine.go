package model

// Engine names a way to search an untimed system. The verdicts do not depend on it.
type Engine string

// The engines. No name at all also means Auto.
const (
	Auto     Engine = "auto"
	Explicit Engine = "explicit"
	Symbolic Engine = "symbolic"
)
