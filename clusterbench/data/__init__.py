"""The catalog of data sets, its downloads, and generators."""
