"""K-means and single-point moves for large or wide data, read in place and on several threads.

Radii prune nothing where clusters overlap in many dimensions, so the trial engine crawls there.
Here float32 products shortlist each point's centres, and float64 differences decide among them.
`clustering.py` has the verbs; the other modules are its kernels.
"""
