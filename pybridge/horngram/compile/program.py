"""Chooses how a core grammar will be parsed, and compiles it for that."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from horngram.compile.lexicon import Lexicon, split_lexicon
from horngram.compile.normal_form.passes import normal_form
from horngram.compile.targets.chart_program import Skeleton, chart_program
from horngram.compile.targets.tabled_program import is_driven_by_arguments, tabled_program
from horngram.core.grammar.rcg import Rcg
from horngram.core.prolog.text import atom
from horngram.engine.modules import PrologText
from horngram.forest.derivation import Step, step_costs

Strategy = Literal["bottom_up", "tabled"]


class Program(NamedTuple):
    strategy: Strategy
    text: str
    steps: list[Step]
    costs: Sequence[float]
    lexicon: Lexicon
    word_facts: dict[str, str]
    """For each word that is compiled, its form and class."""
    skeleton: Skeleton | None = None
    """For a weighted grammar that a chart parses."""

    def for_parsing(self, start: str) -> PrologText:
        """It knows only the words that stand in for the others."""
        return PrologText(self.strategy, f"start({atom(start)}).\n{self.text}")

    def labels(self, rcg: Rcg) -> dict[int, str]:
        """For the forms of the skeleton that trees show."""
        rules = self.skeleton.rules if self.skeleton else ()
        clauses = {rule.head: self.steps[rule.step].clause for rule in rules}
        names = ((f, rcg.clauses[c].head.predicate) for f, c in clauses.items() if c is not None)
        return {form: label for form, name in names if (label := rcg.label(name)) is not None}

    def other_words(self) -> str:
        facts = ((word, self.word_facts.get(self.lexicon.stand_in(word))) for word in self.lexicon)
        return "".join([f"word({atom(word)},{fact}).\n" for word, fact in facts if fact])


def compile_program(rcg: Rcg, tabled: bool | None = None) -> Program:
    """Bottom-up for a simple RCG, unless it is to be `tabled`; both give the same forest."""
    if tabled is None:
        tabled = is_driven_by_arguments(rcg)
    modules = sorted({goal.module for clause in rcg.phrasal for goal in clause.goals})
    needs = "".join(f"needs({atom(module.removeprefix('horngram_'))}).\n" for module in modules)
    if not tabled and not rcg.extensions:
        clauses, lexicon = split_lexicon(rcg)
        if normal := normal_form(rcg, clauses):
            text, steps, words, skeleton = chart_program(rcg, normal)
            costs = step_costs(rcg, steps)
            return Program("bottom_up", needs + text, steps, costs, lexicon, words, skeleton)
    text, steps, _, _ = tabled_program(rcg)
    return Program("tabled", needs + text, steps, (), Lexicon(), {})
