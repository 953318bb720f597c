"""Starts `lcmgen` and `python -m lcmgen`. This folder installs as the root of the package."""

import gc
import sys

# Between two collections. Fewer make loading modules slower, and more hold more garbage.
_ALLOCATIONS = 50_000


def main() -> None:
    """Until the command line has loaded, nothing else keeps failures from status 1."""
    gc.set_threshold(_ALLOCATIONS)
    try:
        from lcmgen.scripts import cli
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception:
        sys.excepthook(*sys.exc_info())  # The installation is broken, and this says where.
        sys.exit(4)
    cli.main()


if __name__ == "__main__":
    main()
