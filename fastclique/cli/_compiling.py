"""The notice that explains why a first run is slow."""

from fastclique._notice import compile_notice

__all__ = ["compile_notice"]
