"""`python -m vppdesk`, and `pythonw -m vppdesk`, which is what the shortcuts on Windows run."""

import sys

if __name__ == "__main__":
    if sys.stderr is None:
        from vppdesk.core.io.crash_log import report_failed_start

        sys.excepthook = report_failed_start  # Before the imports that can fail.
    from vppdesk.cli.main import main

    main()
