"""Worker processes, and the pools that feed them: on this machine, or through Dask."""
