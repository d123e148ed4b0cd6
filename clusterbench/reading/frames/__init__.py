"""Typed columns: pandas, polars and Arrow tables, and Parquet."""
