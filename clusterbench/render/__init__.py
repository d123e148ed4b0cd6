"""A document, written as text, Markdown, LaTeX, CSV or HTML; and the canvas of its figures."""
