# The manual as a site: uv run --group docs zensical serve
site_name: VLMC Explorer
use_directory_urls: false
theme:
  font: false # The fonts would come from another host.
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # The same anchors as in the repository's view of the Markdown.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
nav:
  - Home: index.md
  - Tutorials:
      - tutorials/what-matters.md
      - tutorials/two-groups.md
      - tutorials/disputed-text.md
      - tutorials/change-over-time.md
  - How-to guides:
      - how-to/editing.md
      - how-to/fields.md
      - how-to/reporting.md
      - how-to/citing.md
      - how-to/library.md
      - how-to/from-r.md
      - how-to/teaching.md
      - how-to/hosting.md
  - Methods:
      - methods/reading-trees.md
      - methods/overview.md
      - methods/compare.md
      - methods/design.md
      - methods/attribution.md
      - methods/similarity.md
      - methods/timeline.md
      - methods/trees.md
      - methods/language.md
      - methods/covariates.md
      - methods/surveys.md
      - methods/groups.md
      - methods/minimal.md
      - methods/perfect-simulation.md
  - For reviewers:
      - reviewers/designs.md
      - reviewers/overview.md
      - reviewers/compare.md
      - reviewers/attribution.md
      - reviewers/similarity.md
      - reviewers/timeline.md
      - reviewers/trees.md
      - reviewers/language.md
      - reviewers/covariates.md
      - reviewers/groups.md
      - reviewers/minimal.md
      - reviewers/encoders.md
      - reviewers/games.md
      - reviewers/papers.md
  - Reference:
      - reference/glossary.md
      - reference/formats.md
      - reference/encoders.md
      - reference/commands.md
      - reference/api.md
      - reference/files.md
      - reference/limits.md
      - reference/performance.md
      - release-notes.md
  - Development:
      - contributing.md
      - architecture.md
