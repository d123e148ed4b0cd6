"""Text and worksheets, in one direction: bytes, `sheet`, `layout`, `body`, `text_source`."""
