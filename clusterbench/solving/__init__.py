"""A request, checked and dispatched. `registry` lists the algorithms."""
