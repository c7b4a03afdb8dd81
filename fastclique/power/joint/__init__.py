"""Users and powers chosen together, for a whole network."""

__all__: list[str] = []
