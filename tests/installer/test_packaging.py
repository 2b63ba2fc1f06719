from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_no_data_lies_among_the_code():
    """The wheel carries data only from resources/ and docs/."""
    files = (path for folder in ("vppdesk", "ui") for path in (ROOT / folder).rglob("*") if path.is_file())
    assert [path for path in files if path.suffix not in (".py", ".pyc", ".typed")] == []
