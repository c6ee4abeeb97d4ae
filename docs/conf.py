"""Sphinx's settings for `make docs`. The build reads nothing from the network."""

import sys
from importlib import metadata
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "_extensions"))

project = "qapbench"
release = metadata.version(project)
language = "en"
extensions = ["sphinx.ext.autodoc", "myst_parser", "numpydoc", "repository_links"]
nitpicky = True  # A reference to a Python name that the site lacks is a warning.

# The manual is Markdown as GitHub reads it.
myst_heading_anchors = 6
myst_all_links_external = True  # This leaves them as written, for repository_links to resolve.
smartquotes = False

# In a docstring, `this` is code, as it is in Markdown.
default_role = "literal"
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # The docstrings give the types in plainer words.
numpydoc_show_class_members = False
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
