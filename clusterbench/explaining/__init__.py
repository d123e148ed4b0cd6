"""One clustering, explained: its clusters' profiles, its plots and its page."""
