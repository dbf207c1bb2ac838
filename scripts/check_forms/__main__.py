"""Lets the folder be run as `python3 scripts/check_forms`."""

import sys
from pathlib import Path

# Python puts this folder on the path, but the package is found from the one above.
sys.path[0] = str(Path(__file__).resolve().parent.parent)

from check_forms.command_line import main

if __name__ == "__main__":
    sys.exit(main())
