"""`python -m gridclear`."""

from gridclear.cli import main

main()
