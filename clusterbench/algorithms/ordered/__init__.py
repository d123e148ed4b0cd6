"""Dynamic programming for clustering, after Batagelj, Korenjak-Černe and Klavžar (1994)."""
