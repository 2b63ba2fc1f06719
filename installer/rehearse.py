"""Build everything that Linux can run, install it and try it: python -m installer.rehearse

That is the .deb, the archive, the wheel, and the last commit as a git URL. As root, and unless VPP Desk is
installed already, the .deb is really installed and then removed; otherwise it is unpacked.
"""

import os
from pathlib import Path

from installer.build_linux import build
from installer.start import ROOT, say, succeeds
from installer.trial import require, trial
from installer.workshop import Workshop, arguments, run


def rehearse(workshop: Workshop, output: Path) -> None:
    package, archive = build(workshop, output)
    _try_package(workshop, package)
    unpacked = workshop.fresh("unpacked archive")
    run("tar", "--extract", "--file", archive, "--directory", unpacked)
    trial(unpacked / "vppdesk" / "vppdesk", every_example=False)
    for name, requirement in (("from wheel", str(workshop.wheel())), ("from git", f"git+{ROOT.as_uri()}")):
        trial(workshop.environment(name, requirement).with_name("vppdesk"), every_example=False)


def _try_package(workshop: Workshop, package: Path) -> None:
    if os.geteuid() or succeeds(["dpkg", "--status", "vppdesk"]):
        say("The .deb is unpacked, not installed.")
        unpacked = workshop.fresh("unpacked package")
        run("dpkg-deb", "--extract", package, unpacked)
        trial(unpacked / "opt" / "vppdesk" / "vppdesk")
        return
    try:
        run("dpkg", "--install", package)
        trial(Path("/usr/bin/vppdesk"))
    finally:
        run("dpkg", "--purge", "vppdesk")
    require(not Path("/opt/vppdesk").exists(), "removing the package left files in /opt/vppdesk")


if __name__ == "__main__":
    options = arguments(__doc__).parse_args()
    rehearse(Workshop(options.work), options.output)
