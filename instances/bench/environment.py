"""Loading matplotlib so that the user's environment cannot disturb it."""

import logging
import os
from importlib import import_module


def load_matplotlib() -> None:
    """Plots go straight to SVG, and so need no backend, no settings and no home folder."""
    # It warns of a home that cannot be written, and of settings that are never used here.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    # NumPy would reserve address space for a thread on each core, which `ulimit -v` may not allow.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Jupyter passes on its own backend, and matplotlib refuses to load without that.
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import_module("matplotlib")
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
