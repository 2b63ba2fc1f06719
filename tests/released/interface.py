"""What a script can rely on: Python names with their parameters, commands with their flags, keys of JSON.

`python -m tests.released.interface VERSION` records it for a new release.
"""

import importlib
import inspect
import json
import os
import sys
import tempfile
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import typer.main

from vppdesk.cli.main import COMMANDS, main

RECORDS = Path(__file__).parent
STORED = RECORDS.parent / "fixtures" / "format-1"

WHOLE_PACKAGES = ("", ".audit", ".bids", ".readers", ".runs", ".scenarios", ".studies")
SCHEDULES = ("", "Balancing", "PriceCurve", "PriceMaker", "Risk", "Robust", "Spot")
SHOWN_IN_THE_MANUAL = {
    "vppdesk.case": ("load_case",),
    "vppdesk.examples": ("example",),
    "vppdesk.report.results": ("explain_bid", "headlines", "tables"),
    "vppdesk.schedule": ("Dispatch", *(f"{kind}Schedule" for kind in SCHEDULES)),
    "vppdesk.solving": ("solve", "solve_in"),
}
# The other classes are only handed to the user, so how they are made is our own affair.
MADE_BY_USERS = ("Choices", "Fixed", "Monitor", "RunStore", "Settings", "Worker")


def public_paths():
    packages = [importlib.import_module(f"vppdesk{name}") for name in WHOLE_PACKAGES]
    names = {package.__name__: package.__all__ for package in packages} | SHOWN_IN_THE_MANUAL
    return [f"{module}.{name}" for module, listed in names.items() for name in listed]


def resolve(path):
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(module), name)


def members(thing):
    ours = [base for base in getattr(thing, "__mro__", ()) if base.__module__.startswith("vppdesk")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def parameters(thing):
    """As in a `def`: `*` stands before those taken only by keyword, and `=` after those with a default."""
    if not (inspect.isfunction(thing) or getattr(thing, "__name__", "") in MADE_BY_USERS):
        return []
    if hasattr(thing, "model_rebuild"):  # Its signature is made on first use.
        thing.model_rebuild()
    words = []
    for parameter in inspect.signature(thing).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        is_required = parameter.default is parameter.empty and "VAR" not in parameter.kind.name
        words.append(parameter.name + ("" if is_required else "="))
    return words


def flags(name):
    application = typer.Typer(add_completion=False)
    application.command(name)(importlib.import_module(COMMANDS[name]).command)
    options = typer.main.get_command(application).params
    return sorted(flag for one in options for flag in (*one.opts, *one.secondary_opts) if flag[0] == "-")


def run(*words):
    """A command's exit status and what it printed."""
    with redirect_stdout(StringIO()) as printed:
        try:
            main([str(word) for word in words])
        except SystemExit as end:
            return end.code, printed.getvalue()
    raise AssertionError("A command ends with an exit status.")


def solve_keys(case, folder):
    document = json.loads((STORED / case).read_bytes())
    for options in document["strategies"].values():  # The search for a worst case would take a minute.
        options.update({key: 0 for key in ("renewable_error", "demand_error") if key in options})
    (folder / case).write_text(json.dumps(document))
    status, printed = run("solve", folder / case, "--gap", 0.1, "--bids", folder / "bids.xlsx", "--json")
    assert status == 0, printed
    return sorted(_keys(json.loads(printed)))


def _keys(value):
    if isinstance(value, list):
        return {key for item in value for key in _keys(item)}
    if not isinstance(value, dict):
        return set()
    return {*value, *(f"{name}.{key}" for name, inner in value.items() for key in _keys(inner))}


def record(folder):
    things = {path: resolve(path) for path in public_paths()}
    sections = {
        "members": {path: members(thing) for path, thing in things.items()},
        "parameters": {path: words for path, thing in things.items() if (words := parameters(thing))},
        "flags": {name: flags(name) for name in COMMANDS},
        "solve_keys": {case.name: solve_keys(case.name, folder) for case in sorted(STORED.glob("*.vpp"))},
    }
    return {key: {name: " ".join(words) for name, words in part.items()} for key, part in sections.items()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["VPPDESK_HOME"] = home
        (RECORDS / f"{sys.argv[1]}.json").write_text(json.dumps(record(Path(home)), indent=1) + "\n")
