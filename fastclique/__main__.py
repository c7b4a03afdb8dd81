"""`python -m fastclique`."""

from fastclique.cli import main

if __name__ == "__main__":
    main()
