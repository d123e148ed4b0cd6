"""Sphinx's settings, for `make docs`."""

from clusterbench import __version__

project = html_title = "clusterbench"
release = __version__
extensions = ["myst_parser"]
myst_heading_anchors = 3
nitpicky = True
html_theme = "furo"
html_show_copyright = False
html_copy_source = False
smartquotes = False  # it would turn the two hyphens of an option into a dash
html_static_path = ["static"]
html_css_files = ["manual.css"]
