"""Methods against one another on the same instances."""
