"""Jitted pieces that algorithms share: distances, assignment, centres, the trial engine."""
