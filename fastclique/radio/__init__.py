"""radio"""

__all__: list[str] = []
