// Package onwire carries signals between the tables' values and the wire codecs, and writes runs as captures.
package onwire

import (
	"fmt"
	"reflect"
	"sync"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/bridge"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/models/isupwire"
)

// UserPart returns the codec of ISUP or BICC.
func UserPart(p capture.Protocol) isupwire.Protocol {
	if p == capture.BICC {
		return isupwire.BICC
	}
	return isupwire.ISUP
}

// layouts holds a bridge.Layout for each reflect.Type of a signal that has been met.
var layouts sync.Map

// newLayout is for a signal that is known to have been generated from the table's.
func newLayout(pointer reflect.Type, table *model.Signal) bridge.Layout {
	layout, err := bridge.OfRecord(pointer, table.Type)
	if err != nil {
		panic(fmt.Sprintf("the codecs were not generated from the tables of %s: %v", table.Name, err))
	}
	return layout
}

func cachedLayout(pointer reflect.Type, table *model.Signal) bridge.Layout {
	if known, ok := layouts.Load(pointer); ok {
		return known.(bridge.Layout)
	}
	layout := newLayout(pointer, table)
	layouts.Store(pointer, layout)
	return layout
}

// AppendFields appends to v the fields of a signal that was generated from the table's. Opaque numbers the strings.
func AppendFields(v model.Value, table *model.Signal, signal fsm.Signal, opaque func(string) int64) model.Value {
	if table.Type.Size == 0 {
		return v
	}
	start := len(v)
	v = append(v, make(model.Value, table.Type.Size)...)
	pointer := reflect.ValueOf(signal)
	cachedLayout(pointer.Type(), table).Load(pointer.UnsafePointer(), v[start:], opaque)
	return v
}
