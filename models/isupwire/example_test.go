package isupwire_test

import (
	"fmt"
	"log"

	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/isupwire"
)

// An ISUP IAM is read, changed, and written as BICC.
func Example() {
	cic, signal, err := isupwire.ISUP.Decode([]byte{0x01, 0x00, 0x01, 0x04, 0x20, 0x01, 0x0e, 0x00, 0x02, 0x00, 0x04, 0x03, 0x10, 0x21, 0x43})
	if err != nil {
		log.Fatal(err)
	}
	iam := signal.(*isup.IAM)
	fmt.Println(cic, iam.Called, iam.Category, iam.Continuity)

	iam.Continuity = isup.ContinuityPreviousCircuit
	octets, err := isupwire.BICC.Append(nil, 7, iam)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("% x\n", octets)
	// Output:
	// 1 1234 ieps this_circuit
	// 07 00 00 00 01 08 20 01 0e 00 02 00 04 03 10 21 43
}
