"""A model with its Prolog program: what is cached, and what is sent to worker processes."""

from typing import NamedTuple

from horngram.compile.program import Program, compile_program
from horngram.formalisms.base import Model


class Compiled(NamedTuple):
    model: Model
    program: Program
    relaxed_program: Program | None


def compile_model(model: Model) -> Compiled:
    model.core.summarise()
    relaxed = model.relaxed_core
    return Compiled(
        model, compile_program(model.core), compile_program(relaxed) if relaxed else None
    )
