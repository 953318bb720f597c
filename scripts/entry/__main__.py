"""`python -m lcmgen`. This folder installs as the root of the namespace package."""

from lcmgen.scripts.cli import main

if __name__ == "__main__":
    main()
