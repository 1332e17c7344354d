// Package spin has tests only: they hold sigtab's explorer to the answers of the SPIN model checker.
package spin
