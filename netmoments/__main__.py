"""`python -m netmoments`."""

import sys

from netmoments.cli import main

if __name__ == "__main__":
    sys.exit(main())
