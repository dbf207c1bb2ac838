"""Lets the folder be run as `python3 scripts/scoreboard`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # The package and the scripts that it imports are all found in the folder above.
    sys.path[0] = str(Path(__file__).resolve().parent.parent)
    from scoreboard.cli import main

    sys.exit(main(sys.argv[1:]))
