"""One linearization as rules over tuples, with the formulas compiled away."""

from contextlib import suppress
from typing import NamedTuple

from horngram.formalisms.logical.grammar import LogicalGrammar
from horngram.formalisms.logical.logic.automata import Automata
from horngram.formalisms.logical.lowering.clauses import StringRule, has_free_order, string_rules
from horngram.formalisms.logical.lowering.refined import Refined
from horngram.formalisms.logical.lowering.refinement import CandidatesError, refine


class Linearization(NamedTuple):
    rules: list[StringRule]
    is_cut: bool
    """Whether each component is a string."""
    is_exact: bool
    """If not, a request may stand for the realization of any node."""
    copies: bool

    @property
    def has_a_parser(self) -> bool:
        """Whether it is a core grammar or a commutative one."""
        return self.is_cut and not (self.copies and has_free_order(self.rules))


def linearized_rules(grammar: LogicalGrammar, name: str, automata: Automata) -> Linearization:
    """Also checks the types of its terms, in every valid structure."""

    def is_sound(refined: Refined) -> bool:
        for fault in refined.faults()[:1]:
            if fault.is_error:
                raise grammar.source.error(fault.at, fault.message)
        return not refined.faults()

    is_string, asks = grammar.is_string[name], grammar.has_requests(name)
    with suppress(CandidatesError):
        if (is_string or not grammar.is_typed) and is_sound(cut := refine(grammar, name, automata)):
            rules = string_rules(cut)
            copies = any(rule.copies() for rule in rules)
            # Two requests for one node may each choose another of its realizations.
            if not (copies and asks):
                return Linearization(rules, is_string, True, copies)
    is_sound(loose := refine(grammar, name, automata, loose=True))
    return Linearization(string_rules(loose, keeps_all=True), False, not asks, True)
