"""Chooses how a core grammar will be parsed, and compiles it for that."""

from typing import Literal, NamedTuple

from horngram.compile.normal_form.passes import normal_form
from horngram.compile.targets.chart_program import chart_program
from horngram.compile.targets.tabled_program import tabled_program
from horngram.core.grammar.rcg import Rcg
from horngram.engine.modules import PrologText
from horngram.engine.terms import atom
from horngram.forest.derivation import Step

Strategy = Literal["bottom_up", "tabled"]


class Program(NamedTuple):
    strategy: Strategy
    text: str
    steps: list[Step]

    def started(self, start: str) -> PrologText:
        return PrologText(self.strategy, f"start({atom(start)}).\n{self.text}")


def compile_program(rcg: Rcg, tabled: bool = False) -> Program:
    """Bottom-up for a simple RCG, unless `tabled` insists; both give the same forest."""
    modules = sorted({goal.module for clause in rcg.clauses for goal in clause.goals})
    needs = "".join(f"needs({atom(module.removeprefix('horngram_'))}).\n" for module in modules)
    needs += "sentences_are_terms.\n" if rcg.terms else ""
    if not tabled and (normal := normal_form(rcg)):
        chart = chart_program(rcg, normal)
        return Program("bottom_up", needs + chart.text, chart.steps)
    text, steps = tabled_program(rcg)
    return Program("tabled", needs + text, steps)
