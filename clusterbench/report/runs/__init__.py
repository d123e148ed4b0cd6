"""From an experiment's runs to one figure for each cell, and its wording."""
