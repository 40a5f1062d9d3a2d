"""`python -m zapas`, for machines where the scripts folder is not on the path."""

from zapas.cli import main

if __name__ == "__main__":
    main()
