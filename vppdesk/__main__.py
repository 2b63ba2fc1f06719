"""`python -m vppdesk`."""

from vppdesk.cli.main import main

if __name__ == "__main__":
    main()
