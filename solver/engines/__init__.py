"""The searches behind `solve`. They see coded letters and numbered locations, and never a name."""

__all__: list[str] = []
