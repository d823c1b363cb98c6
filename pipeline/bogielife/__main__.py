"""`python -m bogielife` is the same as the `bogielife` command."""

from bogielife.cli.app import main

if __name__ == "__main__":
    main()
