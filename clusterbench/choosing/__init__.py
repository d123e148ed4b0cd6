"""The ways to choose the number of clusters. `choose` is the way in, and each gives a `Choice`."""
