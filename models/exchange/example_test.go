package exchange_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sigtab/sigtab/models/exchange"
)

// An ISUP call goes on as a BICC call. The program examples/isn runs whole calls through two nodes.
func Example() {
	node, err := exchange.New(exchange.Config{
		PointCode: 1,
		Neighbours: []exchange.Neighbour{
			{Peer: exchange.Peer{Protocol: exchange.ISUP, PointCode: 2}, Circuits: exchange.Range(1, 31)},
			{Peer: exchange.Peer{Protocol: exchange.BICC, PointCode: 3}, Circuits: exchange.Range(1, 1000)},
		},
		Send: func(m exchange.Message) { fmt.Printf("%v to %d: % x ...\n", m.Protocol, m.To, m.Data[:5]) },
	})
	if err != nil {
		log.Fatal(err)
	}
	iam := []byte{17, 0, 0x01, 0x00, 0x20, 0x01, 0x0a, 0x00, 0x02, 0x00, 0x04, 0x03, 0x10, 0x21, 0x43}
	fmt.Println(node.Receive(exchange.Message{Protocol: exchange.ISUP, From: 2, To: 1, Data: iam}))
	fmt.Println(node.Shutdown(context.Background()))
	// Output:
	// BICC to 3: 01 00 00 00 01 ...
	// <nil>
	// <nil>
}
