package bridge_test

import (
	"reflect"
	"testing"
	"testing/fstest"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/bridge"
)

const tables = `
| Type | Values |
| --- | --- |
| Text | opaque |
| Step | -300..300 |

| Signal | Fields |
| --- | --- |
| Sample | flag: bool, small: -5..5, wide: 0..70000, pair: Step[2], name: Text, note: Text?, spare: Text? |
`

type sample struct {
	Flag  bool                 `sigtab:"flag"`
	Small int8                 `sigtab:"small"`
	Wide  uint32               `sigtab:"wide"`
	Pair  [2]int16             `sigtab:"pair"`
	Name  string               `sigtab:"name"`
	Note  fsm.Optional[string] `sigtab:"note"`
	Spare fsm.Optional[string] `sigtab:"spare"`
}

func sampleRecord(t *testing.T) *model.Type {
	spec, diagnostics := source.FS(fstest.MapFS{"sample.md": {Data: []byte(tables)}}, "sample.md")
	require.NotNil(t, spec, "%s", diagnostics)
	return spec.Signals[0].Type
}

func TestCopiesBothWays(t *testing.T) {
	layout, err := bridge.OfRecord(reflect.TypeFor[*sample](), sampleRecord(t))
	require.NoError(t, err)
	value := model.Value{1, -5, 70000, -300, 300, 0, 1, 1, 0, 0}

	var got sample
	layout.Store(unsafe.Pointer(&got), value, nil)
	require.Equal(t, sample{Flag: true, Small: -5, Wide: 70000, Pair: [2]int16{-300, 300}, Name: "#1", Note: fsm.Some("#2")}, got)
	back := make(model.Value, len(layout))
	layout.Load(unsafe.Pointer(&got), back, nil)
	require.Equal(t, value, back)
}

func TestCallersOwnStrings(t *testing.T) {
	layout, err := bridge.OfRecord(reflect.TypeFor[*sample](), sampleRecord(t))
	require.NoError(t, err)

	var got sample
	layout.Store(unsafe.Pointer(&got), model.Value{0, 0, 0, 0, 0, 0, 1, 1, 1, 1}, func(place *bridge.Opaque, _ int64) string {
		return map[string]string{"name": "a", "spare": "bcd"}[place.Field]
	})
	require.Equal(t, sample{Name: "a", Spare: fsm.Some("bcd")}, got)
	back := make(model.Value, len(layout))
	layout.Load(unsafe.Pointer(&got), back, func(text string) int64 { return int64(len(text)) })
	require.Equal(t, model.Value{0, 0, 0, 0, 0, 1, 0, 0, 1, 3}, back)
}

func TestRefusesAnotherStruct(t *testing.T) {
	record := sampleRecord(t)
	require.True(t, bridge.Alike(reflect.TypeFor[sample](), record))
	_, err := bridge.OfRecord(reflect.TypeFor[*struct{ Flag bool }](), record)
	require.ErrorContains(t, err, "does not have the 7 fields")

	record.Fields[0].Type = record.Fields[1].Type
	require.False(t, bridge.Alike(reflect.TypeFor[sample](), record))
	_, err = bridge.OfRecord(reflect.TypeFor[*sample](), record)
	require.ErrorContains(t, err, "bool cannot hold")
}
