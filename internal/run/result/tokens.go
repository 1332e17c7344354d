package result

import (
	"fmt"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// TokenBound says that a system compares opaque values, so that more of them might give other verdicts.
type TokenBound struct {
	Count int      `json:"count"` // of the values that each opaque type had
	Types []string `json:"types"` // those whose values are compared
}

// TokensOf returns nil if no verdict on the system can depend on the number of tokens.
func TokensOf(sys *model.System) *TokenBound {
	types := sys.ComparedOpaque()
	if len(types) == 0 {
		return nil
	}
	return &TokenBound{Count: sys.Tokens, Types: types}
}

// Explanation gives the bound in words.
func (b *TokenBound) Explanation() string {
	return fmt.Sprintf("opaque values are compared, so the verdicts hold only up to %d tokens of %s", b.Count, strings.Join(b.Types, ", "))
}
