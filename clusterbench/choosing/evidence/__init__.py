"""`evidence`: the number of clusters that the data supports, which may be one.

k-means cuts the points into pieces. Neighbours with no dip in density between them are joined, and
the groups that remain are scored by how well a mixture of so many parts explains the points.
"""
