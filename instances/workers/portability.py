"""Which kind of system this is. It loads on any, unlike the modules for processes."""

import os
import signal
import sys


def can_fork() -> bool:
    """Whether this is a POSIX system, with all that worker processes need."""
    try:
        import fcntl  # noqa: F401
        import resource  # noqa: F401
    except ImportError:
        return False
    is_posix = os.name == "posix" and sys.platform != "win32" and hasattr(signal, "SIGKILL")
    return is_posix and all(hasattr(os, name) for name in ("fork", "killpg", "setsid"))
