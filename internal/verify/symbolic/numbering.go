package symbolic

import (
	"encoding/binary"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// numbering numbers values from 0, as they turn up. It keeps them packed, since most of a local state is zeros.
type numbering struct {
	numbers map[string]uint32
	packed  []string
	key     []byte
}

func (n *numbering) number(v model.Value) uint32 {
	n.key = sim.AppendValue(n.key[:0], v)
	number, known := n.numbers[string(n.key)]
	if known {
		return number
	}
	if n.numbers == nil {
		n.numbers = map[string]uint32{}
	}
	number = uint32(len(n.packed))
	n.packed = append(n.packed, string(n.key))
	n.numbers[n.packed[number]] = number
	return number
}

func (n *numbering) value(number uint32) model.Value {
	n.key = append(n.key[:0], n.packed[number]...)
	v := make(model.Value, 0, len(n.key))
	for rest := n.key; len(rest) > 0; {
		item, size := binary.Varint(rest)
		v = append(v, item)
		rest = rest[size:]
	}
	return v
}

// numberInput numbers an input together with its fields.
func (n *numbering) numberInput(in *model.Input, fields model.Value) int64 {
	return int64(n.number(append(model.Value{int64(in.Index)}, fields...)))
}

// input undoes numberInput.
func (n *numbering) input(m *model.Machine, number int64) (*model.Input, model.Value) {
	v := n.value(uint32(number))
	return m.Inputs[v[0]], v[1:]
}
