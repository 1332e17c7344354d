module github.com/sigtab/sigtab/bench

go 1.26.0

require (
	github.com/looplab/fsm v1.0.3
	github.com/qmuntal/stateless v1.7.2
	github.com/sigtab/sigtab v0.0.0
)

require (
	github.com/yuin/goldmark v1.8.7 // indirect
	golang.org/x/sys v0.51.0 // indirect
	golang.org/x/text v0.45.0 // indirect
)

replace github.com/sigtab/sigtab => ../
