site_name: plastica
site_description: Does this plasticity rule make an echo state network better, and by how much?
site_dir: outputs/site
use_directory_urls: false # so that the site also opens from a folder
strict: true

theme:
  name: material
  font: false # the pages load nothing from other hosts
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
extra_css: [site.css]
extra:
  # tools/site_hooks.py writes this. Under any other name, the offline plugin adds one from the web.
  polyfills: [assets/iframe-worker.js]

validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

hooks: [tools/site_hooks.py]
plugins:
  - search:
      separator: '[\s\-_]+' # so that "anti-Oja" finds anti_oja
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            extensions: [tools/docstrings.py:MarkdownDocstrings]
            docstring_options: {warnings: false} # a class may describe keys that it inherits
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - getting-started.md
  - tutorial.md
  - Guides:
      - comparing.md
      - staying-on.md
      - drift.md
      - supervised.md
      - studies.md
      - for-a-paper.md
      - own-data.md
      - systems.md
      - labels.md
      - saved-models.md
      - files.md
      - python.md
      - new-rule.md
      - extending.md
      - scaling.md
  - Findings:
      - papers/cazalets2023.md
      - papers/morales2021.md
      - papers/wang2021.md
      - papers/nikitin2021.md
      - arena.md
  - Reference:
      - rules.md
      - models.md
      - readouts.md
      - tasks.md
      - configuration.md
      - results.md
      - api.md
      - glossary.md
      - bibliography.md
  - About:
      - performance.md
      - reservoirpy.md
      - architecture.md
      - CONTRIBUTING.md
