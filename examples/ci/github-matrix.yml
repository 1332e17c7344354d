# A mutation run in four jobs, for the same layout as github-actions.yml.
name: mutants
on: [workflow_dispatch]

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      - uses: actions/setup-go@v5
        with:
          go-version-file: third_party/sigtab/go.mod
      - run: go -C third_party/sigtab build -o "$PWD/sigtab" ./cmd/sigtab
      - uses: actions/upload-artifact@v4
        with:
          name: sigtab
          path: sigtab

  shard:
    needs: build
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: sigtab
      - run: chmod +x sigtab
      - run: ./sigtab mutate --min-kill 90 --shard ${{ matrix.shard }}/${{ strategy.job-total }} --out part-${{ matrix.shard }}.json tables
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: part-${{ matrix.shard }}
          path: part-*.json
          overwrite: true

  # This job gives the verdict. It runs even if a shard died, and then fails.
  merge:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: chmod +x sigtab && ./sigtab merge part-*.json
