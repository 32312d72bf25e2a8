"""Finds the files that ship with the application, in a checkout or in an installed copy."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent


def resource(*parts: str) -> Path:
    return _ROOT.joinpath("resources", *parts)


def manual_page(name: str) -> Path:
    return _ROOT / "docs" / "models" / f"{name}.md"


def examples() -> list[Path]:
    return sorted(resource("examples").glob("*.toml"))


def exercises() -> list[Path]:
    return sorted(resource("exercises").glob("*.toml"))
