"""One module for each command. Each imports heavy libraries only as it runs."""

__all__: list[str] = []
