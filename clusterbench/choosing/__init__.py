"""The ways to choose the number of clusters."""
