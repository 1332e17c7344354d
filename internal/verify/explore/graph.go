package explore

import (
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/memory"
)

// degreeBits is the part of a node that counts its edges. The rest says where they start.
const degreeBits = 28

// graph keeps what "always reachable" and "leads to" need: for each state whether each such claim's goal
// and trigger hold there, and the steps from every state in which some goal does not.
// A state's edges stand together, in the order in which they were made. If a batch is done again,
// the edges that it claimed the first time are left as a gap, which no node points to.
type graph struct {
	services  *services
	markBytes int // a state has two bits for each claim

	marks   memory.Array[uint8]  // by state
	nodes   memory.Array[uint64] // by state: see degreeBits
	targets memory.Array[uint32] // by edge
	duties  memory.Array[uint16] // by edge: the number of its service

	_     [cacheLine]byte
	edges atomic.Int64 // claimed so far, which may be more than fit
}

// recorder adds one worker's states and edges to the graph.
type recorder struct {
	graph   *graph
	sources []source // of the current batch
}

// source is a state in a worker's batch, and where its successors end.
type source struct {
	index   uint32
	end     int
	pending bool // some goal does not hold, so its edges are kept
}

func newGraph(c *claims, services *services) *graph {
	return &graph{services: services, markBytes: (len(c.marks) + 7) / 8}
}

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
		// A failure stops the search.
		if extend(s, &g.targets, edges) {
			extend(s, &g.duties, edges)
		}
	}
}

// mark records the claims' answers in the state that was just evaluated, whose successors in the batch stop at end.
func (r *recorder) mark(c *checker, index uint32, end int) {
	marks := r.graph.marks.Items[int(index)*r.graph.markBytes:]
	pending := false
	for i, p := range c.claims.marks {
		holds := c.truth(p)
		marks[i/8] |= holds << (i % 8)
		isGoal := i%2 == 0
		if isGoal && holds == 0 {
			pending = true
		}
	}
	r.sources = append(r.sources, source{index, end, pending})
}

func (g *graph) marked(index uint32, mark int) bool {
	return g.marks.Items[int(index)*g.markBytes+mark/8]>>(mark%8)&1 != 0
}

// goal and trigger report on the nth liveness claim.
func (g *graph) goal(index uint32, n int) bool    { return g.marked(index, 2*n) }
func (g *graph) trigger(index uint32, n int) bool { return g.marked(index, 2*n+1) }

// record keeps the edges of the batch that was just stored. It returns false if they do not fit.
func (r *recorder) record(targets []uint32, duties []uint16) bool {
	g := r.graph
	needed := 0
	start := 0
	for _, src := range r.sources {
		if src.pending {
			needed += src.end - start
		}
		start = src.end
	}
	at := int(g.edges.Add(int64(needed))) - needed
	if at+needed > len(g.targets.Items) {
		return false
	}
	start = 0
	for _, src := range r.sources {
		if src.pending {
			g.nodes.Items[src.index] = uint64(at)<<degreeBits | uint64(src.end-start)
			copy(g.duties.Items[at:], duties[start:src.end])
			copy(g.targets.Items[at:], targets[start:src.end])
			at += src.end - start
		}
		start = src.end
	}
	return true
}

// service returns what an edge does for fairness.
func (g *graph) service(edge int) *service { return &g.services.all[g.duties.Items[edge]] }

// edgesOf returns the bounds of a state's edges.
func (g *graph) edgesOf(index uint32) (start, end int) {
	node := g.nodes.Items[index]
	start = int(node >> degreeBits)
	return start, start + int(node&(1<<degreeBits-1))
}
