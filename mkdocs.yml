site_name: quakesweep
site_description: Compare seismic retrofits by thousands of nonlinear time histories
site_dir: build/site
use_directory_urls: false  # so that the pages also open from a folder, with no server

exclude_docs: |
  *.py
  __pycache__/
  /examples/
  /tutorials/out/

validation:
  omitted_files: warn
  not_found: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the theme would fetch them from the network
  features: [content.code.copy, navigation.footer, navigation.tabs, search.highlight]
extra_css: [site.css]

hooks: [docs/site_hooks.py]

markdown_extensions:
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # the same anchors as on GitHub

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [pipeline]
          options:
            docstring_style: google
            docstring_section_style: list
            heading_level: 3
            members: false  # only the attributes that a docstring lists are public
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/first-study.md
      - tutorials/inicio-rapido.md
      - tutorials/one-record.ipynb
      - tutorials/explore-results.ipynb
  - How-to guides:
      - how-to/motions.md
      - how-to/design.md
      - how-to/sweeps.md
      - how-to/optimise.md
      - how-to/risk.md
      - how-to/export.md
      - how-to/clusters.md
      - how-to/opensees.md
      - how-to/python.md
      - how-to/extend.md
  - Reference:
      - reference/commands.md
      - Input:
          - reference/study.md
          - reference/buildings.md
          - reference/retrofits.md
          - reference/laws.md
          - reference/analyses.md
          - reference/checks.md
          - reference/spectra.md
          - reference/formats.md
          - reference/tables.md
          - reference/keys.md
          - reference/limits.md
      - Design procedures:
          - reference/design/isolation.md
          - reference/design/braces.md
          - reference/design/sections.md
          - reference/design/steel.md
      - Output:
          - reference/report.md
          - reference/results.md
      - Python:
          - reference/python.md
          - reference/api/quakesweep.md
          - reference/api/buildings.md
          - reference/api/laws.md
          - reference/api/retrofits.md
          - reference/api/records.md
          - reference/api/extensions.md
      - reference/platforms.md
      - reference/glossary.md
  - Theory:
      - theory/methods.md
      - theory/audit.md
      - theory/validation.md
      - Case studies:
          - theory/cases/hucke.md
          - theory/cases/lima.md
          - theory/cases/industrial-frame.md
          - theory/cases/concrete-frame.md
          - theory/cases/timber-hybrid.md
      - theory/comparing.md
      - theory/performance.md
  - Development:
      - development/architecture.md
