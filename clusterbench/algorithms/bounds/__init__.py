"""Lower bounds on the cost of any clustering, and `exact`, which closes the gap with them."""
