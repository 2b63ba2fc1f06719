"""`vppdesk solve CASE --json` beside plain HiGHS and plain CBC, and how it grows with the case. Linux only.

Run `python -m benchmarks.solving` in the project's folder. It uses the cases in ../shared/cases if they are
there, or else makes its own from the examples. Of each family of cases it reports the worst seed.
"""

import argparse
import compileall
import json
import math
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.made_cases import families, stand_ins, tenfold
from benchmarks.processes import ROOT, Timing, timed
from vppdesk.case import Document, load_case, save_case
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule.result import DEFAULT_GAP

CASES = ROOT.parent / "shared" / "cases"
SHARED = ("studies/*.vpp", "hard/*.vpp", "plants/mixed-*.vpp")
PEER_MEGABYTES = 1000
_SECONDS_TO_STOP = 10


@dataclass(frozen=True)
class Ours:
    case: Path
    timing: Timing
    report: dict[str, Any]

    @staticmethod
    def on(case: Path, cap: float) -> "Ours":
        """Stopped as by Ctrl+C, since a time limit would also ask for a proof."""
        timing = timed("vppdesk", "solve", case, "--json", cap=cap, grace=_SECONDS_TO_STOP)
        return Ours(case, timing, json.loads(timing.output or '{"status": "killed"}'))

    @property
    def verdict(self) -> str:
        has_breach = self.report.get("audit", {}).get("breaches")
        return f"{self.report['status']}{', capped' * self.timing.was_capped}{', BREACH' * bool(has_breach)}"

    @property
    def first(self) -> str:
        """The command tells of a schedule once a second at most, so a short solve may not."""
        return next((f"{second:.0f}" for second, line in self.timing.notes if "best so far" in line), "–")

    @property
    def tolerance(self) -> float:
        case = load_case(self.case)
        price = forecast_alone(case).values(case.market.price)
        turnover = case.delivery.step_h * float(abs(price * self.report["position_mw"]).sum())
        return DEFAULT_GAP * max(abs(float(self.report["objective"])), turnover)


def against_peers(name: str, cases: list[Path], cap: float, peer_cap: float) -> str:
    """Of several cases, the one that goes worst for us."""
    runs = [Ours.on(case, cap) for case in cases]
    mine = max(runs, key=lambda run: (run.verdict != "optimal", run.timing.seconds))
    best, bound, own = mine.report.get("objective"), mine.report.get("bound"), mine.timing
    figures = " | ".join("–" if figure is None else f"{figure:,.2f}" for figure in (best, bound))
    row = f"| {name} | {mine.verdict} | {figures} | {mine.first} | {_effort(own)} |"
    # The plain robust model comes out of our own search, and some cases outgrow the peers.
    if best is None or not peer_cap or mine.report["strategy"] == "robust" or own.megabytes > PEER_MEGABYTES:
        return row + " | | |"
    tolerance = mine.tolerance
    goal = math.inf if mine.report["status"] == "optimal" else best - tolerance
    highs = timed("benchmarks.contestant", "highs", mine.case, peer_cap, tolerance, goal, cap=peer_cap)
    # Only the faster peer counts, so CBC gets no longer than HiGHS took.
    patience = max(highs.seconds, 3.0)
    cbc = timed("benchmarks.contestant", "cbc", mine.case, patience, tolerance, goal, cap=patience)
    fastest = min((highs, cbc), key=lambda peer: (peer.exit_status != 0, peer.seconds))
    ratios = f"{fastest.seconds / own.seconds:.2f}, {fastest.cpu_seconds / own.cpu_seconds:.2f}"
    efforts = (f"> {peer.seconds:.0f}" if peer.exit_status else _effort(peer) for peer in (highs, cbc))
    return row + f" {' | '.join(efforts)} | {'> ' * bool(fastest.exit_status)}{ratios} |"


def _effort(timing: Timing) -> str:
    return f"{timing.seconds:.2f}, {timing.cpu_seconds:.2f}, {timing.megabytes:.0f}"


def growth(name: str, small: Path, large: Path, cap: float) -> str:
    runs = Ours.on(small, cap), Ours.on(large, cap)
    before, after = (run.timing for run in runs)
    seconds = f"{before.seconds:.1f} → {after.seconds:.1f} | {after.seconds / before.seconds:.1f}"
    memory = f"{before.megabytes:.0f} → {after.megabytes:.0f} | {after.megabytes / before.megabytes:.1f}"
    return f"| tenfold: {name} | {seconds} | {memory} | {' → '.join(run.verdict for run in runs)} |"


def rows(asked: argparse.Namespace, folder: Path) -> Iterator[str]:
    def is_chosen(name: str) -> bool:
        return any(word in name for word in asked.patterns or [""]) and not any(
            word in name for word in asked.but
        )

    def saved(name: str, document: Document) -> Path:
        save_case(document, folder / f"{name}.vpp")
        return folder / f"{name}.vpp"

    cases = [case for pattern in SHARED for case in sorted(CASES.glob(pattern))]
    yield "Each solver's figures are seconds, CPU seconds and MB. The ratios are of the first two.\n"
    yield "| case | status | objective | bound | first, s | ours | HiGHS | CBC | faster peer / ours |"
    for case in cases or [saved(*named) for named in stand_ins().items()]:
        if is_chosen(case.stem):
            yield against_peers(case.stem, [case], asked.cap, asked.peer_cap)
    for name in filter(is_chosen, families(1)):
        drawn = [saved(f"seed-{seed}", families(seed)[name]) for seed in range(1, asked.seeds + 1)]
        yield against_peers(name, drawn, asked.cap, asked.peer_cap)
    yield "\n| ten times the size | s | ratio | MB | ratio | status |"
    for name, (small, large) in tenfold().items():
        if is_chosen(f"tenfold: {name}"):
            yield growth(name, saved("small", small), saved("large", large), asked.cap)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", help="only the rows whose names hold one of these")
    parser.add_argument("--but", nargs="*", default=[], help="and none of these")
    parser.add_argument("--cap", type=float, default=120, help="seconds for one of our solves")
    parser.add_argument("--peer-cap", type=float, default=45, help="and for a peer's; 0 leaves the peers out")
    parser.add_argument("--seeds", type=int, default=3, help="of each family")
    asked = parser.parse_args()
    for package in ("vppdesk", "benchmarks"):
        compileall.compile_dir(ROOT / package, quiet=1)  # As an installation does.
    with tempfile.TemporaryDirectory() as folder:
        for row in rows(asked, Path(folder)):
            print(row, flush=True)


if __name__ == "__main__":
    main()
