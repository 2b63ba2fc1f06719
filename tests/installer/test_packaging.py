import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def test_the_package_list_is_complete():
    """An editable install finds an unlisted package, so only a wheel would show that it is missing."""
    setuptools = PROJECT["tool"]["setuptools"]
    on_disk = {
        ".".join([package, *module.parent.relative_to(ROOT / folder).parts])
        for package, folder in setuptools["package-dir"].items()
        for module in (ROOT / folder).rglob("*.py")
    }
    assert set(setuptools["packages"]) == on_disk | set(setuptools["package-dir"])


def test_no_data_lies_among_the_code():
    """The wheel carries data only from resources/ and docs/."""
    files = (path for folder in ("vppdesk", "ui") for path in (ROOT / folder).rglob("*") if path.is_file())
    assert [path for path in files if path.suffix not in (".py", ".pyc", ".typed")] == []
