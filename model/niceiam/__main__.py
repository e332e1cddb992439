"""`python -m niceiam` is the same as `niceiam`."""

from niceiam.cli import main

if __name__ == "__main__":
    main()
