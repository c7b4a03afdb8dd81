"""The compiled search of one zone."""
