"""Two ways to call SWI-Prolog in this process, behind one interface.

One string goes each way in one deterministic call. That is about the fastest that either library
can do, and it avoids their differences over deep terms, big integers and open queries.
"""

import atexit
import ctypes
import importlib.util
import os
import sys
from typing import Any, Protocol

from horngram.core.errors import EngineError
from horngram.core.resources import folder
from horngram.engine.installation import has_prolog, missing_prolog, swipl_path
from horngram.engine.terms import atom


class Bridge(Protocol):
    name: str

    def attach(self) -> None:
        """Gives the calling thread a Prolog engine to keep."""

    def answer(self, request: str) -> str:
        """Calls answer/2 of prolog/server.pl, from any thread."""


def open_bridge() -> Bridge:
    """janus-swi where it is installed, else pyswip; HORNGRAM_BRIDGE chooses by name."""
    wanted = os.environ.get("HORNGRAM_BRIDGE")
    if wanted and wanted not in ("janus", "pyswip"):
        raise EngineError(f"HORNGRAM_BRIDGE is {wanted!r}, but must be janus or pyswip")
    server = atom(str(folder("prolog") / "server.pl"))
    load = f"use_module({server}, [])"
    if wanted == "janus" or (not wanted and importlib.util.find_spec("janus_swi")):
        try:
            return _Janus(load)
        except ImportError as error:
            if wanted:
                raise EngineError(f"janus-swi cannot be loaded: {error}") from None
    return _Pyswip(load)


class _Janus:
    name = "janus"

    def __init__(self, load: str) -> None:
        self._janus = importlib.import_module("janus_swi")
        self._janus.query_once(load)

    def attach(self) -> None:
        self._janus.attach_engine()

    def answer(self, request: str) -> str:
        borrowed = self._janus.engine() == -1
        if borrowed:
            self.attach()
        try:
            return str(self._janus.apply_once("horngram_server", "answer", request))
        finally:
            if borrowed:
                self._janus.detach_engine()


class _Pyswip:
    """Uses pyswip's binding of the C interface: its query() refuses calls that overlap."""

    name = "pyswip"

    def __init__(self, load: str) -> None:
        if not has_prolog():
            swipl_path()
        # On import pyswip replaces sys.exit, and fails on arguments that are not UTF-8.
        original_exit, original_argv = sys.exit, sys.argv
        sys.argv = []
        try:
            pyswip = importlib.import_module("pyswip")
        except Exception as error:  # It raises plain Exception when the library is missing.
            raise missing_prolog(str(error).partition("\n")[0]) from None
        finally:
            sys.exit, sys.argv = original_exit, original_argv
        # pyswip's exit hook waits for, and can crash on, an engine that another thread owns.
        atexit.unregister(pyswip.core.cleanupProlog)
        self._c: Any = pyswip.core
        # Looked up afresh, since pyswip declares the first with the wrong argument type.
        self._mark_buffers = self._c._lib["PL_mark_string_buffers"]
        self._release_buffers = self._c._lib["PL_release_string_buffers_from_mark"]
        self.attach()
        list(pyswip.Prolog.query(load))

    def attach(self) -> None:
        self._c.PL_thread_attach_engine(None)

    def answer(self, request: str) -> str:
        borrowed = self._c.PL_thread_self() == -1
        if borrowed:
            self.attach()
        try:
            return self._answer(request)
        finally:
            if borrowed:
                self._c._lib.PL_thread_destroy_engine()

    def _answer(self, request: str) -> str:
        c = self._c
        # Prolog frees its text buffers when a foreign predicate returns, and this is none.
        buffers = ctypes.c_size_t()
        self._mark_buffers(ctypes.byref(buffers))
        frame = c.PL_open_foreign_frame()
        try:
            arguments = c.PL_new_term_refs(2)
            data = request.encode()
            c.PL_put_chars(arguments, c.PL_STRING | c.REP_UTF8, len(data), data)
            predicate = c.PL_predicate("answer", 2, "horngram_server")
            if not c.PL_call_predicate(None, c.PL_Q_NODEBUG, predicate, arguments):
                raise EngineError("SWI-Prolog gave no answer")
            reply = ctypes.c_char_p()
            c.PL_get_chars(arguments + 1, ctypes.byref(reply), c.CVT_STRING | c.REP_UTF8)
            return (reply.value or b"").decode()
        finally:
            c.PL_discard_foreign_frame(frame)
            self._release_buffers(buffers)
