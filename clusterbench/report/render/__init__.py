"""A document written as text, Markdown, LaTeX, CSV or HTML."""
