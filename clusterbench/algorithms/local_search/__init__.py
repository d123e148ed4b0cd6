"""K-means, random swap, dynamic local search, and the rivals in that paper."""
