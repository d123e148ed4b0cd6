"""From named columns to the points that are clustered, and back. `encoder` is the way in."""
