"""Our runs beside the published values, with a verdict on each cell and claim."""
