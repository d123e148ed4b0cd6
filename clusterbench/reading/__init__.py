"""A user's file as a table, in one direction: bytes, cells, layout, columns, advice."""
