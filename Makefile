# make check proves the shipped tables, and make test runs the tests. docs/development.md describes the rest.

SIGTAB   := bin/sigtab
LINT     := bin/golangci-lint
VERSION  ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
FUZZTIME ?= 2m
TARGETS  := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

export CGO_ENABLED := 0

.PHONY: check test build generate fresh lint bench deep deep-check deep-mutate deep-test deep-slurm fuzz dist

check: build
	$(SIGTAB) check --strict

test: export RAPID_SEED ?= 1
test:
	go test -vet=off -timeout 30m ./...
	CGO_ENABLED=1 go test -vet=off -race ./fsm/...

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
	$(LINT) run ./...
	cd bench && ../$(LINT) run ./...

$(LINT): tools/go.mod
	go -C tools build -ldflags=-s -o ../$@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint

bench: build
	go -C bench run ./search ../$(SIGTAB)
	go -C bench run ./generated
	go test -run '^$$' -bench Explorers -benchtime 5x ./checks/internal/native
	go test -run '^$$' -bench 'Tshark|Memory' -benchtime 1x ./internal/traffic/conform
	go test -run '^$$' -bench TenTimes -benchtime 3x ./internal/lang/load

deep: deep-check deep-mutate deep-test deep-slurm

deep-check: build
	$(SIGTAB) check --strict checks/deep/*.md

deep-mutate: build
	$(SIGTAB) mutate --strict --min-kill 90 --max-states 20000000 isn threeparty mcid ieps gvns

deep-test:
	SIGTAB_DEEP=1 go test -timeout 6h ./...
	CGO_ENABLED=1 go test -race ./internal/verify/explore

deep-slurm: build
	checks/deep/slurm.sh $(SIGTAB)

fuzz:
	@set -e; for file in $$(git grep -l '^func Fuzz' -- '*_test.go'); do \
		for target in $$(sed -n 's/^func \(Fuzz[A-Za-z]*\).*/\1/p' $$file); do \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x ./$$(dirname $$file); \
		done; \
	done

dist:
	rm -rf dist
	@set -e; for target in $(TARGETS); do \
		os=$${target%/*}; arch=$${target#*/}; name=sigtab-$(VERSION)-$$os-$$arch; \
		GOOS=$$os GOARCH=$$arch go build -trimpath -o dist/$$name/ \
			-ldflags "-s -w -X github.com/sigtab/sigtab/internal/cli.release=$(VERSION)" ./cmd/sigtab; \
		cp -R README.md docs dist/$$name; \
		if [ $$os = windows ]; then (cd dist && zip -qr $$name.zip $$name); else tar -C dist -czf dist/$$name.tar.gz $$name; fi; \
		rm -r dist/$$name; \
	done
	cd dist && shasum -a 256 sigtab-* > SHA256SUMS && cat SHA256SUMS
