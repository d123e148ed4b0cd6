"""INCA (Ordin, Bagirov and Mohebi, 2020), its solvers, and X-means, which it was compared with."""
