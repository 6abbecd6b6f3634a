"""Two ways to call SWI-Prolog in this process, behind one interface.

One string goes each way in one deterministic call. That is about the fastest that either library
can do, and it avoids their differences over deep terms, big integers and open queries.
"""

import atexit
import ctypes
import importlib.util
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from horngram.core.errors import EngineError
from horngram.core.prolog.text import atom
from horngram.core.resources import folder
from horngram.engine import host
from horngram.engine.installation import has_prolog, missing_prolog, swipl_path


class Bridge(Protocol):
    name: str

    def attach(self) -> None:
        """Gives the calling thread a Prolog engine to keep."""

    def answer(self, request: str) -> str:
        """Calls answer/2 of prolog/bridge/server.pl, from a thread that is attached."""


def open_bridge() -> Bridge:
    """janus-swi where it is installed, else pyswip; HORNGRAM_BRIDGE chooses by name."""
    wanted = os.environ.get("HORNGRAM_BRIDGE")
    if wanted and wanted not in ("janus", "pyswip"):
        raise EngineError(f"HORNGRAM_BRIDGE is {wanted!r}, but must be janus or pyswip")
    if "pyswip.prolog" in sys.modules and "janus_swi" not in sys.modules:
        wanted = "pyswip"  # It has started Prolog, and janus would crash an open query of its.
    host.require_room()
    with host.borrowed_locale():
        if wanted == "janus" or (not wanted and importlib.util.find_spec("janus_swi")):
            try:
                return _Janus()
            except ImportError as error:
                if wanted:
                    raise EngineError(f"janus-swi cannot be loaded: {error}") from None
        return _Pyswip()


def _server_file() -> str:
    return str(folder("prolog") / "bridge" / "server.pl")


class _Janus:
    name = "janus"

    def __init__(self) -> None:
        def with_options(initialize: Any) -> Any:
            return lambda program, *arguments: initialize(
                program, *host.embedding_options(), *arguments
            )

        self._janus: Any = host.import_wrapping("janus_swi", "_swipl", "initialize", with_options)
        self.attach()
        self._janus.query_once(f"use_module({atom(_server_file())}, [])")

    def attach(self) -> None:
        self._janus.attach_engine()

    def answer(self, request: str) -> str:
        return str(self._janus.apply_once("horngram_server", "answer", request))


class _Pyswip:
    """Uses pyswip's binding of the C interface: its query() refuses calls that overlap."""

    name = "pyswip"

    def __init__(self) -> None:
        if not has_prolog():
            swipl_path()
        self._c: Any = _import_pyswip().core
        # pyswip's exit hook waits for, and can crash on, an engine that another thread owns.
        atexit.unregister(self._c.cleanupProlog)
        # Looked up afresh, since pyswip declares the first with the wrong argument type.
        self._mark_buffers = self._c._lib["PL_mark_string_buffers"]
        self._release_buffers = self._c._lib["PL_release_string_buffers_from_mark"]
        self.attach()
        with self._arguments(_server_file()) as arguments:
            self._c.PL_put_nil(arguments + 1)
            self._call("user", "use_module", arguments)

    def attach(self) -> None:
        if self._c.PL_thread_attach_engine(None) < 0:
            raise EngineError("SWI-Prolog could not be started: it has no room for an engine")

    def answer(self, request: str) -> str:
        c = self._c
        with self._arguments(request) as arguments:
            self._call("horngram_server", "answer", arguments)
            reply = ctypes.c_char_p()
            c.PL_get_chars(arguments + 1, ctypes.byref(reply), c.CVT_STRING | c.REP_UTF8)
            return (reply.value or b"").decode()

    def _call(self, module: str, name: str, arguments: int) -> None:
        predicate = self._c.PL_predicate(name, 2, module)
        if not self._c.PL_call_predicate(None, self._c.PL_Q_NODEBUG, predicate, arguments):
            raise EngineError(f"SWI-Prolog gave no answer to {name}/2")

    @contextmanager
    def _arguments(self, first: str) -> Iterator[int]:
        """Two term references, of which the second is unbound."""
        c = self._c
        # Prolog frees its text buffers when a foreign predicate returns, and this is none.
        buffers = ctypes.c_size_t()
        self._mark_buffers(ctypes.byref(buffers))
        frame = c.PL_open_foreign_frame()
        try:
            arguments = c.PL_new_term_refs(2)
            data = first.encode()
            c.PL_put_chars(arguments, c.PL_STRING | c.REP_UTF8, len(data), data)
            yield arguments
        finally:
            c.PL_discard_foreign_frame(frame)
            self._release_buffers(buffers)


def _import_pyswip() -> Any:
    def with_options(initialise: Any) -> Any:
        def start(_: int, arguments: list[str]) -> Any:
            every = [arguments[0], *host.embedding_options(), *arguments[1:]]
            return initialise(len(every), every)

        return start

    # On import pyswip replaces sys.exit, and fails on arguments that are not UTF-8.
    original_exit, original_argv = sys.exit, sys.argv
    sys.argv = []
    try:
        return host.import_wrapping("pyswip", "core", "PL_initialise", with_options)
    except MemoryError:
        raise
    except Exception as error:  # It raises plain Exception when the library is missing.
        raise missing_prolog(str(error).partition("\n")[0]) from None
    finally:
        sys.exit, sys.argv = original_exit, original_argv
