"""Settings for the site that scripts/docs builds. The pages themselves are plain Markdown."""

import horngram

project = "Horngram"
release = horngram.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
html_theme = "furo"
html_show_copyright = False
default_role = "literal"
myst_heading_anchors = 4
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_class_signature = "separated"
autodoc_default_options = {"members": True, "exclude-members": "__init__, __new__"}
# Grammars are coloured as Prolog, which they only resemble.
suppress_warnings = ["misc.highlighting_failure"]
