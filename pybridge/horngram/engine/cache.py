"""Keeps compiled grammars between runs. Any doubt about an entry means that it is rebuilt.

Entries are pickles, so only those that this user alone could have written are opened. They hold
Prolog text and no compiled code, so they serve any version of SWI-Prolog.
"""

import contextlib
import hashlib
import os
import pickle
import stat
import sys
import tempfile
from functools import cache
from pathlib import Path

from horngram.core.resources import folder
from horngram.core.text.source import Files, digest

_MOST_ENTRIES = 64
_DIGEST_BYTES = 32


def fetch(key: str, files: Files) -> object:
    """What was stored under `key`, if it was made from what `files` hold; else None."""
    try:
        with _path(key).open("rb") as file:
            if not _is_private(os.fstat(file.fileno())):
                return None
            data = file.read()
        if data[:_DIGEST_BYTES] != _seal(key, data[_DIGEST_BYTES:]):
            return None
        digests, content = pickle.loads(data[_DIGEST_BYTES:])
        if not files.match({Path(path): known for path, known in digests.items()}):
            return None
    except (OSError, RuntimeError):
        return None
    return pickle.loads(content)


def store(key: str, digests: dict[Path, str], value: object) -> None:
    """Writes atomically, and not at all where it cannot."""
    with contextlib.suppress(OSError, RuntimeError):
        content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        data = pickle.dumps(({str(path): known for path, known in digests.items()}, content))
        path = _path(key)
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, suffix=".horngram", delete=False) as file:
            file.write(_seal(key, data) + data)
        Path(file.name).replace(path)
        entries = sorted(path.parent.glob("*.horngram"), key=lambda entry: entry.stat().st_mtime)
        for entry in entries[:-_MOST_ENTRIES]:
            entry.unlink()


def _path(key: str) -> Path:
    directory = os.environ.get("HORNGRAM_CACHE") or (
        Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "horngram"
    )
    return Path(directory) / f"{digest(os.fsencode(key))[:32]}.horngram"


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":
        return True
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _seal(key: str, data: bytes) -> bytes:
    return hashlib.sha256(_code_version() + os.fsencode(key) + data).digest()


@cache
def _code_version() -> bytes:
    """Changes with any file of the package, and so also between releases."""
    package = Path(__file__).parent.parent
    files = sorted(p for p in package.rglob("*") if p.suffix in (".py", ".lark"))
    files += sorted((folder("prolog") / "formalisms").glob("dcg*.pl"))  # They read DCGs.
    stamps = [(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in files]
    return repr((sys.version_info[:2], stamps)).encode()
