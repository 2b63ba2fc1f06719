"""What import-linter cannot see: who names a strategy or a kind of asset, and names that occur twice."""

import ast
import re
from collections import Counter
from pathlib import Path

from vppdesk.case.schema import ASSET_TABLES
from vppdesk.strategies.registry import STRATEGIES

ROOT = Path(__file__).resolve().parents[1]
SOURCE = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for folder in ("vppdesk", "ui")
    for path in (ROOT / folder).rglob("*.py")
}
THEIR_OWN = re.compile(r"vppdesk/(audit/|(assets|strategies)/\w+/|strategies/registry|case/schema)")


def words_in(tree):
    for node in ast.walk(tree):
        match node:
            case ast.Constant(value=str(word)) | ast.Name(id=word):
                yield word
            case ast.Attribute(attr=word) if ast.unparse(node.value) not in (
                "json",
                "pickle",
                "tomllib",
                "np.random",
            ):
                yield word


def test_hardly_any_other_file_names_a_strategy_or_a_kind_of_asset():
    classes = (
        *ASSET_TABLES.values(),
        *STRATEGIES.values(),
        *(own.traits.schedule for own in STRATEGIES.values()),
    )
    names = {*ASSET_TABLES, *STRATEGIES, *(each.__name__ for each in classes)} - {
        "blocks"
    }  # An everyday word.
    naming = {
        path: found
        for path, tree in SOURCE.items()
        if not THEIR_OWN.match(path) and (found := names & {*words_in(tree)})
    }
    assert len(naming) <= 5, naming


def test_no_two_classes_share_a_name():
    classes = Counter(
        node.name for tree in SOURCE.values() for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in classes.items() if count > 1] == []
