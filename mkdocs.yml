site_name: Motion Loom
site_description: Learn how someone moves from a few takes, and key new motion on your own rig
use_directory_urls: false  # so that the built site can be read straight from a folder

theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from another site
  navigation_depth: 3
extra_css: [style.css]

nav:
  - Start:
      - index.md
      - tutorial.md
      - blender.md
      - takes.md
  - Make new motion:
      - synthesis.md
      - moves.md
      - directing.md
      - game-clips.md
      - music.md
      - prediction.md
      - reaction.md
      - faces.md
  - Work on motion:
      - shots.md
      - cleaning.md
      - rigs.md
      - video.md
      - labels.md
  - Automate:
      - scripting.md
      - command-line.md
      - python.md
      - api.md
  - Look up:
      - troubleshooting.md
      - glossary.md
      - upgrading.md
      - formats.md
      - measurements.md
      - papers.md
      - development.md

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc: { permalink: true }

hooks: [tools/settings_tables.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_source: false
            show_bases: false
            show_root_toc_entry: false
            separate_signature: true
            inherited_members: true
            merge_init_into_class: true
            heading_level: 3
            filters: ["!^_", "!^(answering|lead)$"]
