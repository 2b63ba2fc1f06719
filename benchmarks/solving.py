"""Our solve beside plain HiGHS and plain CBC, and how it grows with the case. Linux only.

Run `python -m benchmarks.solving [PATTERN …]` in the project's folder; patterns choose rows by name. It uses
the studies and hard cases in ../shared/cases if they are there, or else makes its own from the examples.
Of each family of cases it reports the worst seed.
"""

import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.made_cases import families, stand_ins, tenfold
from vppdesk.case import Document, save_case
from vppdesk.schedule.result import DEFAULT_GAP

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT.parent / "shared" / "cases"
SEEDS = (1, 2, 3)
PEER_SECONDS, PEER_MEGABYTES = 45, 1000


def timed(who: str, case: Path, *target: float, limit: float | None = None) -> dict[str, Any]:
    """The whole process, from start to exit."""
    with tempfile.TemporaryDirectory() as folder:
        out, started = Path(folder) / "report.json", time.time()
        command = [sys.executable, "-m", "benchmarks.contestant", who, str(case), str(out), *map(str, target)]
        try:
            subprocess.run(command, cwd=ROOT, timeout=limit, check=who == "ours", stdout=subprocess.DEVNULL)
        except subprocess.TimeoutExpired:
            return {"seconds": limit, "arrived": False}
        report = json.loads(out.read_text(encoding="utf-8")) if out.exists() else {"arrived": False}
        return {"started": started, "seconds": time.time() - started, **report}


def against_peers(name: str, *cases: Path) -> str:
    """Of several cases, the one that goes worst for us."""
    runs = [(timed("ours", case), case) for case in cases]
    mine, case = max(runs, key=lambda run: (run[0]["status"] != "optimal", run[0]["seconds"]))
    first = f"{mine['first_at'] - mine['started']:.1f}" if mine["is_sound"] else "–"
    figures = " | ".join("–" if mine[key] is None else f"{mine[key]:,.2f}" for key in ("best", "bound"))
    row = f"| {name} | {mine['status']} | {figures} "
    row += f"| {mine['seconds']:.1f} | {first} | {mine['megabytes']:.0f} |"
    if mine["best"] is not None and not mine["is_sound"]:
        return row + " the audit found a breach | | |"
    # The plain robust model comes out of our own search, and some cases outgrow the peers.
    if mine["best"] is None or name.startswith("robust") or mine["megabytes"] > PEER_MEGABYTES:
        return row + " | | |"
    tolerance = DEFAULT_GAP * max(abs(mine["best"]), mine["turnover"])
    good_enough = math.inf if mine["status"] == "optimal" else mine["best"] - tolerance
    highs = timed("highs", case, PEER_SECONDS, tolerance, good_enough, limit=PEER_SECONDS + 5)
    # Only the faster peer counts, so CBC gets no longer than HiGHS took.
    patience = max(highs["seconds"], 3.0)
    cbc = timed("cbc", case, patience, tolerance, good_enough, limit=patience)
    fastest = min((highs, cbc), key=lambda peer: (not peer["arrived"], peer["seconds"]))
    ratio = f"{'' if fastest['arrived'] else '> '}{fastest['seconds'] / mine['seconds']:.1f}"
    return row + f" {_effort(highs)} | {_effort(cbc)} | {ratio} |"


def _effort(peer: dict[str, Any]) -> str:
    return (
        f"{peer['seconds']:.1f} ({peer['megabytes']:.0f})" if peer["arrived"] else f"> {peer['seconds']:.0f}"
    )


def growth(name: str, small: Path, large: Path) -> str:
    before, after = timed("ours", small), timed("ours", large)
    seconds, memory = (
        f"{before[key]:.{digits}f} → {after[key]:.{digits}f} | {after[key] / before[key]:.1f}"
        for key, digits in (("seconds", 1), ("megabytes", 0))
    )
    verdict = after["status"] if after["is_sound"] else "no sound schedule"
    return f"| {name} | {seconds} | {memory} | {verdict} |"


def main() -> None:
    def is_chosen(name: str) -> bool:
        return any(pattern in name for pattern in sys.argv[1:] or [""])

    with tempfile.TemporaryDirectory() as folder:

        def saved(name: str, document: Document) -> Path:
            save_case(document, Path(folder) / f"{name}.vpp")
            return Path(folder) / f"{name}.vpp"

        cases = [case for group in ("studies", "hard") for case in sorted((CASES / group).glob("*.vpp"))]
        cases = cases or [saved(*named) for named in stand_ins().items()]
        print("| case | status | objective | bound | s | first, s | MB | HiGHS s (MB) | CBC s (MB) | ratio |")
        for case in filter(lambda case: is_chosen(case.stem), cases):
            print(against_peers(case.stem, case), flush=True)
        for name in filter(is_chosen, families(SEEDS[0])):
            drawn = [saved(f"seed-{seed}", families(seed)[name]) for seed in SEEDS]
            print(against_peers(name, *drawn), flush=True)
        print("\n| ten times the size | s | ratio | MB | ratio | the larger one |")
        for name, (small, large) in tenfold().items():
            if is_chosen(name):
                print(growth(name, saved("small", small), saved("large", large)), flush=True)


if __name__ == "__main__":
    main()
