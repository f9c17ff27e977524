"""`python -m hbmols`."""

from hbmols.cli import main

if __name__ == "__main__":
    main()
