"""The powers of K links that share one zone."""

__all__: list[str] = []
