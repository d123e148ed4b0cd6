"""The catalog of data sets, readers for the files of users, and generators."""
