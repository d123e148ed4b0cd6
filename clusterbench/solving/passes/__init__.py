"""Cluster and label data that stays in its parts: a sample is solved, and passes do the rest."""
