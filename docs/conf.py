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
