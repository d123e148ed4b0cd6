"""A results folder, which the runner writes and the report reads: docs/reference/formats.md."""
