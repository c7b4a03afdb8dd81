"""The compiled parts of the local searches."""
