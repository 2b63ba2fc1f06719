"""The real command in a process of its own, on a small case."""

import os
import subprocess
import sys

import pytest

from tests.cases import BATTERY, document
from vppdesk.case import save_case

only_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and limits")


def saved_case(path, **changes):
    """An autumn day of 25 hours, with one best schedule."""
    battery = {**BATTERY, "name": "Akku 蓄電池", "capacity_mwh": 0.9, "initial_mwh": 0}
    small = document(price=[10] + [50] * 23 + [100], batteries=[battery])
    save_case({**small, "day": "2026-10-25", **changes}, path)
    return path


def python(*words, before=(), **environment):
    command = [*before, sys.executable, *map(str, words)]
    done = subprocess.run(
        command, env=os.environ | environment, capture_output=True, timeout=120, check=False
    )
    done.stdout, done.stderr = (stream.decode(errors="replace") for stream in (done.stdout, done.stderr))
    assert "Traceback" not in done.stderr, done.stderr
    return done


def vppdesk(*words, **environment):
    return python("-m", "vppdesk", *words, **environment)
