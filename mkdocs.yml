site_name: netsway
site_description: Who holds sway in a network, over whom, and through what
site_dir: build/site
strict: true
use_directory_urls: false
validation: { omitted_files: warn, anchors: warn }
exclude_docs: "*.py"
hooks: [docs/generate.py]
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions: [tables, pymdownx.superfences, { toc: { permalink: true } }]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            allow_inspection: false # which would show the docstring of float for a field
            show_root_full_path: true
            show_root_heading: true
            show_source: false
            show_bases: false
            heading_level: 3
            filters: ["!^_"]
            docstring_section_style: list
            docstring_options: { warnings: false } # a test checks the arguments
nav:
  - Home: index.md
  - Tutorials: [panels.md, notebook.md, gallery.md]
  - Guides: [choosing.md, supply.md, ranges.md, screening.md, files.md, recipes.md, command-line.md, report.md, comparing.md, networkx.md, large-graphs.md, large-jobs.md]
  - Methods: [lric.md, shocks.md, spreading.md, myerson.md, mba-dkin.md, baselines.md, classical.md, epidemics.md, protecting.md]
  - Reference: [reference.md, glossary.md, validation.md, performance.md, migrating.md, architecture.md]
