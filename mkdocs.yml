# The manual as a site. `make site` builds it in site/, where index.html opens with no network.
site_name: thinship
use_directory_urls: false # so that links work without a server

theme:
  name: material
  font: false # the theme's own fonts would come from the web
  features: [navigation.footer, search.highlight, content.code.copy]
extra_css: [site.css]
extra:
  generator: false
  polyfills: [search/from_files.js] # docs/site_hooks.py writes this

hooks: [docs/site_hooks.py]
plugins:
  - search: { separator: '[\s,;:!=\[\]()"`/]+|\.(?!\d)|(?<![\w-])-+' } # keeps a flag or a code whole
markdown_extensions:
  - toc: { permalink: true }
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex: { generic: true }

exclude_docs: |
  __pycache__/
  /meanings/

# With --strict, each of these fails the build.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Guides:
      - guides/paper.md
      - guides/power.md
      - guides/optimise.md
      - guides/wash.md
      - guides/track.md
      - guides/shore.md
      - guides/record.md
      - guides/survey.md
      - guides/studies.md
      - guides/cluster.md
  - Theory:
      - theory/models.md
      - theory/errata.md
      - theory/water.md
      - theory/resistance.md
      - theory/panel.md
      - theory/optimisation.md
      - theory/wash.md
      - theory/track.md
      - theory/shore.md
      - theory/identification.md
      - theory/survey.md
      - theory/basin.md
      - theory/numerics.md
      - theory/glossary.md
  - Evidence:
      - validation.md
      - performance.md
  - Reference:
      - reference/commands.md
      - reference/library.md
      - reference/config.md
      - reference/workflow.md
      - reference/columns.md
      - reference/warnings.md
      - reference/limits.md
      - reference/hull-files.md
      - reference/generic-hulls.md
      - reference/record-files.md
      - reference/track-files.md
      - reference/ais-files.md
      - reference/map-files.md
      - reference/measurement-files.md
      - reference/stored-files.md
      - reference/own-code.md
      - reference/figures.md
      - reference/validation-tables.md
  - The project:
      - upgrading.md
      - development.md
