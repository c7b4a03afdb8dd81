"""scheduling"""

__all__: list[str] = []
