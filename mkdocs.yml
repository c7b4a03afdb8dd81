site_name: fastclique
site_dir: build/site
strict: true
theme:
  name: readthedocs
exclude_docs: "*.py"
hooks: [docs/site_links.py]
nav:
  - index.md
  - Radio:
      [scheduling.md, limits.md, power.md, power-links.md, channels.md, studies.md, files.md]
  - Graphs: [cliques.md, clique-lists.md, independent-sets.md, graph-files.md]
  - Look up: [command-line.md, reference.md, performance.md]
  - Inside: [method.md, clique-engine.md, architecture.md]
markdown_extensions: [tables, fenced_code, toc]
validation:
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docs/fence_examples.py]
            docstring_options: {warnings: false}
            members_order: __all__
            show_source: false
            show_root_toc_entry: false
            separate_signature: true
            show_signature_annotations: false
            merge_init_into_class: true
            filters: ["!^_"]
