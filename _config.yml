title: Five Indian Papers, Recomputed
author: The paperlib maintainers
copyright: "2026–2027"
only_build_toc_files: true
# The line above overlooks hidden folders, such as .venv, and the text twin of each notebook.
exclude_patterns: [".*", "**/.*", "notebooks/*.md"]

execute:
  execute_notebooks: force
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

html:
  favicon: book/_static/icon.svg

bibtex_bibfiles: [book/references.bib]

sphinx:
  extra_extensions:
    - paperlib.site.extension
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.githubpages  # writes .nojekyll
    - sphinx.ext.napoleon
    - sphinx_exercise
  config:
    add_module_names: false
    autodoc_preserve_defaults: true
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    html_css_files: [book.css]
    html_js_files: [explorer-models.js, explorer.js, access.js, ledger.js, ledger-filter.js]
    html_static_path: [book/_static]
    # Summaries are fetched, which a browser forbids when the site is opened from a folder.
    html_show_search_summary: false
    html_search_scorer: book/_static/search-scorer.js
    html_context: {default_mode: auto}
    html_copy_source: false
    html_theme_options:
      home_page_in_toc: true
      navbar_persistent: []
      use_download_button: false
      use_fullscreen_button: false
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
    language: en
    smartquotes_action: qe  # not D, which would turn an option's two hyphens into a dash
    default_role: literal
    math_numfig: true
    napoleon_attr_annotations: false
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_param: false
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code that draws this
    nb_code_prompt_hide: Hide the code
    numfig_format: {figure: "Figure %s", table: "Table %s", code-block: "Listing %s"}
