"""The clustering methods, by family, and the few pieces that families share."""
