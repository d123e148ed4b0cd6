"""Stored runs as tables, comparisons and figures. Nothing here runs an algorithm."""
