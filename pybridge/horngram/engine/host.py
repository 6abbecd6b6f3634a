"""Keeps SWI-Prolog and the program that it is embedded in from disturbing each other."""

import ctypes
import importlib.machinery
import importlib.util
import locale
import mmap
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from horngram.core.errors import EngineError

NOTHING_PERSONAL = ("-f", "none", "--no-packs")
"""The options that keep SWI-Prolog from loading the user's init.pl and add-ons."""
_STARTING_MEGABYTES = 140
"""Most of it is address space, which glibc reserves for each new thread that allocates."""


def has_room(beside_megabytes: int = 0) -> bool:
    try:
        mmap.mmap(-1, (_STARTING_MEGABYTES + beside_megabytes) * 2**20).close()
    except OSError:
        return False
    return True


def require_room() -> None:
    """SWI-Prolog aborts the whole process if memory is refused to it while it starts."""
    if not has_room():
        raise EngineError("SWI-Prolog could not be started: too little memory is left")


def import_wrapping(
    package: str, module: str, function: str, wrapped: Callable[[Any], Any]
) -> ModuleType:
    """Imports `package` with a function of one of its modules wrapped.

    Both bridges start Prolog as they are imported, and neither takes options for that.
    """
    name, outer = f"{package}.{module}", importlib.util.find_spec(package)
    if name in sys.modules or outer is None:
        return importlib.import_module(package)
    spec = importlib.machinery.PathFinder.find_spec(name, outer.submodule_search_locations)
    if spec is None or spec.loader is None:
        raise ImportError(f"there is no module {name}")
    inner = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(inner)
    original = getattr(inner, function)
    setattr(inner, function, wrapped(original))
    sys.modules[name] = inner
    imported = sys.modules[package] = importlib.util.module_from_spec(outer)
    setattr(imported, module, inner)
    try:
        assert outer.loader is not None
        outer.loader.exec_module(imported)
    except BaseException:
        del sys.modules[package], sys.modules[name]
        raise
    finally:
        setattr(inner, function, original)
    return imported


@contextmanager
def borrowed_locale() -> Iterator[None]:
    """One in which a swipl that is started can name any file; the program's own comes back.

    SWI-Prolog sets the locale of the whole process as it starts.
    """
    before, variable = locale.setlocale(locale.LC_ALL), os.environ.get("LC_ALL")
    if is_lent := sys.platform == "linux" and variable in ("C", "POSIX"):
        os.environ["LC_ALL"] = "C.UTF-8"
    try:
        yield
    finally:
        locale.setlocale(locale.LC_ALL, before)
        if is_lent and variable:
            os.environ["LC_ALL"] = variable


def read_file_names_as_utf8() -> None:
    """For the calling thread. Under LC_ALL=C, Python does so and SWI-Prolog would not."""
    if sys.platform == "linux" and sys.getfilesystemencoding() == "utf-8":
        c_library = ctypes.CDLL(None)
        c_library.newlocale.restype = ctypes.c_void_p
        if utf8 := c_library.newlocale(1 << locale.LC_CTYPE, b"C.UTF-8", None):
            c_library.uselocale(ctypes.c_void_p(utf8))


def embedding_options() -> list[str]:
    """Left to itself, SWI-Prolog would take over SIGUSR2."""
    alert = [f"--sigalert={_spare_signal()}"] if hasattr(signal, "SIGURG") else []
    return [*NOTHING_PERSONAL, *alert]


def keep_signals_away() -> None:
    """From the calling thread, on which each query leaves a signal stack that has been freed."""
    if hasattr(signal, "pthread_sigmask"):
        faults = {signal.SIGSEGV, signal.SIGBUS, signal.SIGFPE, signal.SIGILL, signal.SIGABRT}
        signal.pthread_sigmask(
            signal.SIG_BLOCK, signal.valid_signals() - faults - {_spare_signal()}
        )


def wake(thread: int) -> None:
    """Ends a sleep or a read, so that Prolog looks at what it has been told."""
    if number := _spare_signal():
        signal.pthread_kill(thread, number)


def _spare_signal() -> int:
    """One that is ignored by default and that the program does not use, or else 0."""
    number = getattr(signal, "SIGURG", 0)
    return int(number) if number and signal.getsignal(number) == signal.SIG_DFL else 0
