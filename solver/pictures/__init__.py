"""Where the parts of a machine's picture go, and that picture as SVG.

They are in this layer so that a `Machine` can show itself in a notebook.
"""

__all__: list[str] = []
