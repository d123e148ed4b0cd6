"""Centres that are rows: the p-median problem."""
