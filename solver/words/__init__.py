"""Plain and compressed words. The public names are in `lcmgen.solver`."""

__all__: list[str] = []
