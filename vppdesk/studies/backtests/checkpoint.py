"""A running backtest's finished days, one JSON line each, so that it can go on after a kill."""

import contextlib
import hashlib
import json
import os
from dataclasses import asdict
from pathlib import Path

from vppdesk.core.errors import WriteError
from vppdesk.core.version import VERSION
from vppdesk.studies.backtests.days import BacktestDay

FORMAT = 1


class Checkpoint:
    """Its name and each line carry a hash of the inputs. A line that fails its hash is ignored."""

    def __init__(self, folder: Path, *inputs: object) -> None:
        self._inputs = _hash(repr((FORMAT, VERSION, inputs)))
        self.path = folder / f"backtest-{self._inputs[:24]}.jsonl"

    def days(self) -> dict[str, BacktestDay]:
        found = {}
        with contextlib.suppress(OSError):
            for line in self.path.read_bytes().splitlines():
                with contextlib.suppress(ValueError, TypeError, LookupError):
                    entry = json.loads(line)
                    if entry["format"] == FORMAT and entry["check"] == self._check(entry["day"]):
                        found[entry["day"]["day"]] = BacktestDay(**entry["day"])
        return found

    def add(self, day: BacktestDay) -> None:
        content = asdict(day)
        line = json.dumps({"format": FORMAT, "check": self._check(content), "day": content})
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("ab") as stream:
                stream.write(b"\n" + line.encode())  # The line before may have been cut short by a kill.
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise WriteError(f"Cannot keep a checkpoint in {self.path.parent}: {error.strerror}.") from error

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self.path.unlink()

    def _check(self, content: object) -> str:
        return _hash(self._inputs + json.dumps(content, sort_keys=True))


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
