"""`--output FILE`: a file that is written whole or not at all, even when it was the input."""

import os
import shutil
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from horngram import UsageError


def add_output(parser: ArgumentParser) -> None:
    meaning = "write this file, whole or not at all, in place of standard output"
    parser.add_argument("--output", metavar="FILE", type=writable, help=meaning)


def write_output(path: Path | None, text: str) -> None:
    """Without a path, to standard output."""
    if path is None:
        print(text, end="")
        return
    data = text.encode(errors="backslashreplace")
    try:
        if _is_stream(path):
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".horngram-{os.urandom(8).hex()}")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """A pipe or a device, which must not be replaced by a file."""
    return path.exists() and not path.is_file()


def writable(name: str) -> Path | None:
    """Checked before the work, which may be long."""
    if name == "-":
        return None
    path, folder = Path(name), Path(os.path.realpath(name)).parent
    try:
        if path.is_dir():
            fault = "it is a folder"
        elif path.exists() and not os.access(path, os.W_OK):
            fault = "it is read-only"
        elif _is_stream(path) or (folder.is_dir() and os.access(folder, os.W_OK)):
            return path
        else:
            fault = f"its folder {'is read-only' if folder.is_dir() else 'does not exist'}"
    except OSError as error:
        fault = str(error.strerror)
    raise ArgumentTypeError(f"cannot write {name}: {fault}")
