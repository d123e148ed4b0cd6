"""The clustering methods, grouped by family. `registry` lists them."""
