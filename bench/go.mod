module github.com/sigtab/sigtab/bench

go 1.26.0

require (
	github.com/looplab/fsm v1.0.3
	github.com/qmuntal/stateless v1.7.2
	github.com/sigtab/sigtab v0.0.0
)

replace github.com/sigtab/sigtab => ../
