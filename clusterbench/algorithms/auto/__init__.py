"""The default solver, which combines what works best."""
