package testenv

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// spy is a test that panics with the way in which it was ended.
type spy struct {
	testing.TB
	name string
}

func (s spy) Name() string        { return s.name }
func (spy) Fatal(...any)          { panic("fail") }
func (spy) Fatalf(string, ...any) { panic("fail") }
func (spy) Skip(...any)           { panic("skip") }
func (spy) Skipf(string, ...any)  { panic("skip") }

func TestMissingToolFailsOnlyInCI(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	find := func() { Tool(spy{TB: t}, "spin") }
	t.Setenv("CI", "")
	assert.PanicsWithValue(t, "skip", find)
	t.Setenv("CI", "true")
	assert.PanicsWithValue(t, "fail", find)
}

func TestWrongSharedFolderFails(t *testing.T) {
	find := func() { Shared(spy{TB: t}, "captures") }
	for folder, end := range map[string]string{"": "skip", ".": "fail", t.TempDir(): "fail"} {
		t.Setenv("SIGTAB_SHARED", folder)
		assert.PanicsWithValue(t, end, find, folder)
	}
}

func TestSlowTestsCannotBeLost(t *testing.T) {
	t.Setenv("SIGTAB_DEEP", "")
	t.Setenv("SIGTAB_LONG", "")
	assert.PanicsWithValue(t, "fail", func() { Long(spy{t, "TestSlow"}) })
	assert.PanicsWithValue(t, "skip", func() { Long(spy{t, "TestLongOne"}) })
	t.Setenv("SIGTAB_LONG", "1")
	assert.NotPanics(t, func() { Long(spy{t, "TestLongOne"}) })
}
