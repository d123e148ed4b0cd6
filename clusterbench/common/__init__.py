"""Small pieces that every layer may use. None needs Numba or pandas."""
