# The hooks call make, so they use the same tools and versions as CI.
repos:
  - repo: local
    hooks:
      - id: format
        name: make format
        entry: make --silent format
        language: system
        files: \.(pyi?|[ch]pp|c)$
        pass_filenames: false
      - id: lint
        name: make lint
        entry: make --silent lint
        language: system
        files: \.(py[ix]?|px[di]|[ch]pp|c|toml)$
        pass_filenames: false
