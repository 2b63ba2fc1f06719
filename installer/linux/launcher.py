"""The frozen program's entry point."""

from vppdesk.cli.main import main

main()
