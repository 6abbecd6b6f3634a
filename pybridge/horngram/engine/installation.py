"""Finds SWI-Prolog, and tells a user without it how to get it."""

import logging
import os
import platform
import shutil
import sys
from functools import cache
from pathlib import Path

from horngram.core.errors import EngineError

_LINUX = {
    "debian": "sudo apt-get install swi-prolog-nox",
    "ubuntu": "sudo apt-get install swi-prolog-nox",
    "fedora": "sudo dnf install swi-prolog",
    "arch": "sudo pacman -S swi-prolog",
    "suse": "sudo zypper install swipl",
    "alpine": "sudo apk add swi-prolog",
    "nixos": "nix-shell -p swi-prolog",
}
_ELSEWHERE = "see https://www.swi-prolog.org/Download.html"


def has_prolog() -> bool:
    return "LIBSWIPL_PATH" in os.environ or _find_swipl() is not None


def _find_swipl() -> str | None:
    """The installers for macOS and Windows leave the PATH as it is."""
    usual = {
        "darwin": "/Applications/SWI-Prolog.app/Contents/MacOS",
        "win32": str(Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "swipl", "bin")),
    }
    return shutil.which("swipl") or shutil.which("swipl", path=usual.get(sys.platform, ""))


@cache
def notify_once() -> None:
    message = "SWI-Prolog was not found, so clingo parses instead (to install it: %s)"
    logging.getLogger("horngram").warning(message, install_line())


def swipl_path() -> str:
    path = _find_swipl()
    if path is None:
        raise missing_prolog("there is no swipl on the PATH")
    return path


def missing_prolog(cause: str) -> EngineError:
    return EngineError(f"SWI-Prolog was not found ({cause}). To install it:\n    {install_line()}")


def install_line() -> str:
    if sys.platform == "darwin":
        return "brew install swi-prolog"
    if sys.platform == "win32":
        return "winget install SWI-Prolog.SWI-Prolog"
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        return _ELSEWHERE
    families = [release.get("ID", ""), *release.get("ID_LIKE", "").split()]
    return next((_LINUX[family] for family in families if family in _LINUX), _ELSEWHERE)
