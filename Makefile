# make check proves the shipped tables, and make test runs the tests. docs/development.md describes the rest.

SIGTAB   := bin/sigtab
LINT     := bin/golangci-lint
TESTRUN  := bin/testrun
API      := bin/api
NOTICES  := bin/notices
VERSION  ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
FUZZTIME ?= 2m
TARGETS  := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

export CGO_ENABLED := 0

# Some tests compile other code, which go test's cache of results cannot see; hence -count=1. Vet is part of make lint.
TEST := $(TESTRUN) -count=1 -vet=off

.PHONY: check test test-long test-race test-tools api build generate fresh lint bench fuzz cross dist
.PHONY: deep deep-check deep-mutate deep-test deep-slurm

check: build
	$(SIGTAB) check --strict

test test-long test-race: export RAPID_SEED ?= 1

test: $(TESTRUN)
	$(TEST) -timeout 30m ./...

test-long: $(TESTRUN)
	SIGTAB_LONG=1 $(TEST) -timeout 30m -run '^TestLong' $$(grep -rlF --include='*_test.go' 'testenv.Long(' . | sed 's|/[^/]*$$||' | sort -u)

# The race detector makes the test that fills the memory too slow.
test-race: $(TESTRUN)
	CGO_ENABLED=1 $(TEST) -race -skip RunningOutOfMemory ./fsm/... ./internal/verify/explore ./internal/verify/mutate ./internal/web/serve

test-tools:
	go -C tools test -count=1 -vet=off ./...

api: $(API)
	$(API) checks/internal/released/testdata/api.txt

build:
	go build -o $(SIGTAB) ./cmd/sigtab

generate:
	go run ./gen

fresh: build
	go run ./gen -check
	$(SIGTAB) fmt --check spec checks/deep
	go mod tidy -diff
	go -C bench mod tidy -diff

lint: $(LINT)
	go vet ./...
	go -C bench vet ./...
	go -C tools vet ./...
	$(LINT) run ./...
	cd bench && ../$(LINT) run ./...
	cd tools && ../$(LINT) run ./...

$(LINT): tools/go.mod
	go -C tools build -ldflags=-s -o ../$@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint

$(TESTRUN) $(API) $(NOTICES): tools/go.mod $(wildcard tools/*/*.go)
	go -C tools build -ldflags=-s -o ../$@ ./$(@F)

bench: build
	go -C bench run ./search ../$(SIGTAB)
	go -C bench run ./generated
	go test -run '^$$' -bench Calls -benchtime 3s ./models/exchange
	go test -run '^$$' -bench Explorers -benchtime 5x ./checks/internal/native
	go test -run '^$$' -bench 'Tshark|Memory' -benchtime 1x ./internal/traffic/conform
	go test -run '^$$' -bench TenTimes -benchtime 3x ./internal/lang/load

deep: deep-check deep-mutate deep-test deep-slurm

deep-check: build
	$(SIGTAB) check --strict checks/deep/*.md

deep-mutate: build
	$(SIGTAB) mutate --strict --min-kill 90 --max-states 20000000 isn threeparty mcid ieps gvns

deep-test: $(TESTRUN)
	SIGTAB_DEEP=1 $(TEST) -timeout 6h ./...

deep-slurm: build
	checks/deep/slurm.sh $(SIGTAB)

fuzz:
	@set -e; for file in $$(git grep -l '^func Fuzz' -- '*_test.go'); do \
		for target in $$(sed -n 's/^func \(Fuzz[A-Za-z]*\).*/\1/p' $$file); do \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x ./$$(dirname $$file); \
		done; \
	done

# The programs are thrown away, so the compiler is spared optimising them. make build covers this machine's platform.
cross: $(NOTICES)
	@set -e; for target in $(filter-out $(shell go env GOOS)/$(shell go env GOARCH),$(TARGETS)); do \
		echo $$target; export GOOS=$${target%/*} GOARCH=$${target#*/}; \
		go build -gcflags='all=-N -l -dwarf=false' -ldflags=-s -o /dev/null ./cmd/sigtab; \
		$(NOTICES) ./cmd/sigtab >/dev/null; \
	done

dist: $(NOTICES)
	rm -rf dist
	@set -e; for target in $(TARGETS); do \
		os=$${target%/*}; arch=$${target#*/}; name=sigtab-$(VERSION)-$$os-$$arch; \
		GOOS=$$os GOARCH=$$arch go build -trimpath -o dist/$$name/ \
			-ldflags "-s -w -X github.com/sigtab/sigtab/internal/cli.release=$(VERSION)" ./cmd/sigtab; \
		GOOS=$$os GOARCH=$$arch $(NOTICES) ./cmd/sigtab > dist/$$name/NOTICES.txt; \
		cp -R README.md docs dist/$$name; \
		if [ $$os = windows ]; then (cd dist && zip -qr $$name.zip $$name); else tar -C dist -czf dist/$$name.tar.gz $$name; fi; \
		rm -r dist/$$name; \
	done
	cd dist && shasum -a 256 sigtab-* > SHA256SUMS && cat SHA256SUMS
