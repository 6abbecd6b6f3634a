"""A model with its Prolog program: what is cached, and what is sent to worker processes."""

from typing import NamedTuple

from horngram.compile.program import Program, compile_program
from horngram.formalisms.base import Model


class Compiled(NamedTuple):
    model: Model
    program: Program


def compile_model(model: Model) -> Compiled:
    model.core.summarise()
    return Compiled(model, compile_program(model.core))
