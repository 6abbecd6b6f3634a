"""The grammars that ship with Horngram."""

from pathlib import Path

from horngram.core.errors import GrammarError
from horngram.core.resources import folder
from horngram.core.text.wording import suggestion

SUITE_SUFFIX = ".suite"


def bundled_grammars() -> dict[str, Path]:
    """A folder among them has what the grammar of its name includes."""
    paths = sorted(folder("grammars").iterdir())
    return {path.stem: path for path in paths if path.suffix not in (SUITE_SUFFIX, "")}


def summary(path: Path) -> str:
    """A bundled grammar's first line is a comment that says what it is."""
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("% ")


def locate(name: str) -> Path:
    """A file of this name comes before a bundled grammar, and a folder after."""
    path = Path(name).expanduser() if name.startswith("~/") else Path(name)
    try:
        exists, is_folder = path.exists(), path.is_dir()
    except OSError:
        return path
    bundled = bundled_grammars()
    if name in bundled and (is_folder or not exists):
        return bundled[name]
    if not exists:
        hint = suggestion(name, bundled) or "; `horngram grammars` lists the bundled ones"
        raise GrammarError(f"no such file or bundled grammar{hint}", name or '""')
    return path
