"""`vppdesk doctor`"""

import platform
import sys
from dataclasses import asdict

from vppdesk.cli.diagnosis import examine
from vppdesk.cli.output import ExitStatus, JsonFlag, print_json
from vppdesk.core.version import VERSION


def command(as_json: JsonFlag = False) -> None:
    """Check this installation by solving a small case."""
    system = f"Python {platform.python_version()}, {platform.system()} {platform.machine()}"
    findings = list(examine())
    is_sound = all(finding.passed for finding in findings)
    if as_json:
        checks = [asdict(finding) for finding in findings]
        print_json({"version": VERSION, "system": system, "sound": is_sound, "checks": checks})
    else:
        print(f"VPP Desk {VERSION} on {system}")
        for finding in findings:
            print(f"{'ok' if finding.passed else 'FAILED':7}{finding.name:12}{finding.detail}")
    sys.exit(ExitStatus.DONE if is_sound else ExitStatus.FAILED_CHECK)
