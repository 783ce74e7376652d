version: "2"

linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: error-naming
        - name: error-strings
        - name: indent-error-flow
        - name: receiver-naming
        - name: var-naming
  exclusions:
    presets:
      - std-error-handling
    rules:
      # The plan's one-line accessors are described in groups.
      - path: internal/plan/(node|binding|scope)\.go
        linters: [revive]
        text: should have comment or be unexported
      # log.Fatal after a defer is how short programs end.
      - path: (example.*_test\.go|examples/)
        linters: [gocritic]
        text: exitAfterDefer

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
