"""The `.lcm` file format."""

__all__: list[str] = []
