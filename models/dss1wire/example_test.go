package dss1wire_test

import (
	"fmt"
	"log"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/dss1wire"
)

// A request for a three-party conversation is read and answered.
func Example() {
	ref, signal, err := dss1wire.Decode([]byte{0x08, 0x01, 0x01, 0x62, 0x1c, 0x09, 0x91, 0xa1, 0x06, 0x02, 0x01, 0x05, 0x02, 0x01, 0x04})
	if err != nil {
		log.Fatal(err)
	}
	request := signal.(*dss1.FACILITY).Component.Value()
	fmt.Println(ref.Value, request.Kind, request.Operation)

	result := dss1.Component{Kind: dss1.ComponentKindReturnResult, ID: request.ID}
	octets, err := dss1wire.Append(nil, ref.Reply(), &dss1.FACILITY{Component: fsm.Some(result)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("% x\n", octets)
	// Output:
	// 1 invoke beginTPY
	// 08 01 81 62 1c 06 91 a2 03 02 01 05
}
