"""Makes every study, in about two minutes of one core. No display is needed."""

import os

from vppdesk.studies import open_executor

from .page import write_page

if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with open_executor() as executor:
        write_page(executor)
