package native_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/checks/internal/native"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/testkit/call"
)

func TestOnlyProductsNeedGeneratedCode(t *testing.T) {
	spec, diagnostics := source.Load(source.Disk, "../../testdata/known-answers/call.md", nil)
	require.NotNil(t, spec, diagnostics.String())
	sys := spec.Systems[0]
	machines := []native.Machine{native.Of[call.Transit](), native.Of[call.Callee]()}
	_, err := native.Supplier(sys, machines)
	require.EqualError(t, err, "there is no generated code for Caller")

	// Generated code that is listed is run, whatever the role.
	for _, role := range []model.Role{model.Environment, model.Observer} {
		for _, m := range spec.Machines {
			m.Role = role
		}
		supplier, err := native.Supplier(sys, machines)
		require.NoError(t, err)
		for _, m := range spec.Machines {
			if m.Name == "Caller" {
				require.IsType(t, interp.New(m), supplier(m))
			} else {
				require.IsNotType(t, interp.New(m), supplier(m))
			}
		}
	}
}
