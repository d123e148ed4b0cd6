"""Data that is read a block at a time, so that it need not fit in memory."""
