"""clique"""

__all__: list[str] = []
