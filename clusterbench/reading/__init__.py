"""A user's file, frame or array as named columns (`source`), and those to cluster (`table`).

Text goes in one direction: bytes, cells (`sheet`), layout, values (`body`), `text_source`.
"""
