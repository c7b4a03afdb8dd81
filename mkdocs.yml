site_name: fastclique
site_dir: build/site
strict: true
theme:
  name: readthedocs
exclude_docs: "*.py"
hooks: [docs/site_links.py]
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
