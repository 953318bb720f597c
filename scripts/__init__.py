"""The `lcmgen` command: options and terminal output, and no logic."""

__all__: list[str] = []
