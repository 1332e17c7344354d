package explore

import (
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/memory"
)

// degreeBits is the part of a node that counts its edges. The rest says where they start.
const degreeBits = 28

// graph keeps what "always reachable" and "leads to" need: for each state whether each such claim's goal
// and trigger hold there, and the steps from every state in which some goal does not.
type graph struct {
	markBytes int // a state has two bits for each claim

	marks   memory.Array[uint8]
	nodes   memory.Array[uint64]
	targets memory.Array[uint32]
	duties  memory.Array[uint16]

	_     [64]byte
	edges atomic.Int64 // claimed so far, which may be more than fit
}

// source is a state in a worker's batch, and where its successors end.
type source struct {
	index uint32
	end   int
	open  bool // some goal does not hold
}

func newGraph(c *claims) *graph { return &graph{markBytes: (len(c.marks) + 7) / 8} }

func (g *graph) free() {
	if g != nil {
		g.marks.Free()
		g.nodes.Free()
		g.targets.Free()
		g.duties.Free()
	}
}

func (g *graph) growNodes(s *search, states int) bool {
	return g == nil || extend(s, &g.marks, states*g.markBytes) && extend(s, &g.nodes, states)
}

func (g *graph) growEdges(s *search) {
	if edges := int(g.edges.Load()); edges > len(g.targets.Items) {
		edges += max(edges/8, min(edges, 1<<20), 4096)
		_ = extend(s, &g.targets, edges) && extend(s, &g.duties, edges) // a failure stops the search
	}
}

// mark records the claims' answers in the state that was just judged.
func (w *worker) mark(index uint32) {
	g, c := w.search.graph, w.search.claims
	marks, open := g.marks.Items[int(index)*g.markBytes:], false
	for i, p := range c.marks {
		holds := uint8(w.groups[c.predicates[p].group].current>>c.predicates[p].bit) & 1
		marks[i/8] |= holds << (i % 8)
		open = open || i%2 == 0 && holds == 0
	}
	w.sources = append(w.sources, source{index, w.produced, open})
}

func (g *graph) marked(index uint32, mark int) bool {
	return g.marks.Items[int(index)*g.markBytes+mark/8]>>(mark%8)&1 != 0
}

// goal and trigger report on the nth liveness claim.
func (g *graph) goal(index uint32, n int) bool    { return g.marked(index, 2*n) }
func (g *graph) trigger(index uint32, n int) bool { return g.marked(index, 2*n+1) }

// record keeps the edges of the batch that the worker has just stored. It returns false if they do not fit.
func (g *graph) record(w *worker) bool {
	if g == nil {
		return true
	}
	needed, start := 0, 0
	for _, src := range w.sources {
		if src.open {
			needed += src.end - start
		}
		start = src.end
	}
	at := int(g.edges.Add(int64(needed))) - needed
	if at+needed > len(g.targets.Items) {
		return false
	}
	start = 0
	for _, src := range w.sources {
		if src.open {
			g.nodes.Items[src.index] = uint64(at)<<degreeBits | uint64(src.end-start)
			copy(g.duties.Items[at:], w.duties[start:src.end])
			at += copy(g.targets.Items[at:], w.adder.indexes[start:src.end])
		}
		start = src.end
	}
	return true
}

// edgesOf returns the bounds of a state's edges.
func (g *graph) edgesOf(index uint32) (start, end int) {
	node := g.nodes.Items[index]
	start = int(node >> degreeBits)
	return start, start + int(node&(1<<degreeBits-1))
}
