"""Certificates: what a lower bound rests on, saved, and checked again without the search."""
