# For a repository with tables in tables/, the Go generated from them in callcontrol/,
# and sigtab's source in third_party/sigtab (a submodule, say). Copy it to .github/workflows/.
name: tables
on: [push, pull_request]

jobs:
  check:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      security-events: write
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      - uses: actions/setup-go@v5
        with:
          go-version-file: third_party/sigtab/go.mod
      - run: go -C third_party/sigtab install ./cmd/sigtab
      - run: sigtab fmt --check tables
      - run: sigtab gen --check --out callcontrol tables
      - run: sigtab check --strict --timeout 20m --junit results.xml --sarif results.sarif tables
      - if: ${{ !cancelled() && hashFiles('results.sarif') != '' }}
        uses: github/codeql-action/upload-sarif@v3
        with:
          sarif_file: results.sarif
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: results
          path: results.xml
