"""The compiled loops of the radio package."""
