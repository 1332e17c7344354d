version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      # Imports go one way: lang, run, render, then verify and traffic, then web, then cli. Tests may look anywhere.
      rules:
        lang:
          list-mode: lax
          files: ["${config-path}/internal/lang/**", "!$test"]
          deny: [{pkg: github.com/sigtab/sigtab/, desc: see the layout in CONTRIBUTING.md}]
          allow:
            - github.com/sigtab/sigtab/spec
            - github.com/sigtab/sigtab/internal/lang
        run:
          list-mode: lax
          files: ["${config-path}/internal/run/**", "!$test"]
          deny: [{pkg: github.com/sigtab/sigtab/, desc: see the layout in CONTRIBUTING.md}]
          allow:
            - github.com/sigtab/sigtab/fsm
            - github.com/sigtab/sigtab/internal/lang
            - github.com/sigtab/sigtab/internal/run
        render:
          list-mode: lax
          files: ["${config-path}/internal/render/**", "!$test"]
          deny: [{pkg: github.com/sigtab/sigtab/, desc: see the layout in CONTRIBUTING.md}]
          allow:
            - github.com/sigtab/sigtab/fsm
            - github.com/sigtab/sigtab/internal/lang
            - github.com/sigtab/sigtab/internal/run
            - github.com/sigtab/sigtab/internal/render
        verify:
          list-mode: lax
          files: ["${config-path}/internal/verify/**", "!$test"]
          deny: [{pkg: github.com/sigtab/sigtab/, desc: see the layout in CONTRIBUTING.md}]
          allow:
            - github.com/sigtab/sigtab/fsm
            - github.com/sigtab/sigtab/internal/lang
            - github.com/sigtab/sigtab/internal/run
            - github.com/sigtab/sigtab/internal/render
            - github.com/sigtab/sigtab/internal/verify
            - github.com/sigtab/sigtab/internal/memory
            - github.com/sigtab/sigtab/spec
        traffic:
          list-mode: lax
          files: ["${config-path}/internal/traffic/**", "!$test"]
          deny: [{pkg: github.com/sigtab/sigtab/, desc: see the layout in CONTRIBUTING.md}]
          allow:
            - github.com/sigtab/sigtab/fsm
            - github.com/sigtab/sigtab/internal/lang
            - github.com/sigtab/sigtab/internal/run
            - github.com/sigtab/sigtab/internal/render
            - github.com/sigtab/sigtab/internal/traffic
            - github.com/sigtab/sigtab/models
        web:
          list-mode: lax
          files: ["${config-path}/internal/web/**", "!$test"]
          deny: [{pkg: github.com/sigtab/sigtab/, desc: see the layout in CONTRIBUTING.md}]
          allow:
            - github.com/sigtab/sigtab/fsm
            - github.com/sigtab/sigtab/internal/lang
            - github.com/sigtab/sigtab/internal/run
            - github.com/sigtab/sigtab/internal/render
            - github.com/sigtab/sigtab/internal/verify
            - github.com/sigtab/sigtab/internal/traffic
            - github.com/sigtab/sigtab/internal/web
        gen:
          list-mode: lax
          files: ["${config-path}/gen/**", "!$test"]
          deny: [{pkg: github.com/sigtab/sigtab/, desc: see the layout in CONTRIBUTING.md}]
          allow:
            - github.com/sigtab/sigtab/gen
            - github.com/sigtab/sigtab/internal/lang
        examples:
          files: ["${config-path}/examples/**"]
          deny: [{pkg: github.com/sigtab/sigtab/internal, desc: an example must build when it is copied out}]
        products:
          list-mode: strict
          files: ["${config-path}/fsm/**", "${config-path}/models/**", "!$test"]
          allow: [$gostd, github.com/sigtab/sigtab/fsm, github.com/sigtab/sigtab/models]
    errcheck:
      # The command line checks its output once, at the end; other writers are buffers.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
  exclusions:
    generated: disable
    presets: [common-false-positives]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
