"""One language as a simple RCG, for all that is asked of many sentences at once.

A predicate is a sort with the fields that are demanded of it, from the start symbol down. A field
that is copied is demanded twice. BIND is the word `&+`, as in GF's shell.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

from horngram.core.bounds import effort
from horngram.core.errors import UsageError
from horngram.core.grammar import rcg as core
from horngram.core.grammar.analysis import closure, derivable
from horngram.core.parse import Parse
from horngram.core.tables import Numbering, grouped
from horngram.core.text.source import composed
from horngram.core.walk import fold
from horngram.forest.derivation import Derivation, PackedForest
from horngram.formats.pgf.analysis import parse_of
from horngram.formats.pgf.beginnings import SENTENCE, Beginnings
from horngram.formats.pgf.grammar import BIND_WORD, LITERAL_NAMES, Function, Mark, Pre, Rule
from horngram.formats.pgf.trees import ERASED, Term
from horngram.parsing.derivations import Derivations
from horngram.parsing.lowered import Lowered, SameParse

_MOST_COPIES, _MOST_CLAUSES = 8, 300_000
_STEPS_OF_A_CLAUSE = 2000
"""With the compiling that follows."""
_Demand: TypeAlias = tuple[int, tuple[int, ...]] | Pre


class _Instance(NamedTuple):
    """A rule for the fields that are demanded."""

    head: int
    fields: tuple[core.Argument, ...]
    calls: tuple[tuple[int, tuple[int, ...]], ...]
    """Each demand by its number, with its variables."""
    function: str | None
    arguments: tuple[int | None, ...]
    """The place of each among the calls, unless it is erased."""


class SameTree(SameParse):
    cause = "variants and erased arguments may give a tree several derivations of one sentence"

    def merged(self, forest: PackedForest, tokens: Sequence[str] | None) -> None:
        return None


@dataclass(frozen=True)
class Lowering:
    demands: Sequence[_Demand]
    instances: Sequence[_Instance]
    """Those that some sentence uses."""
    shares: Sequence[float]
    """For each instance, the part that it is of the variants of its rule, or of a `pre`'s forms."""
    literal: str | None
    """The category of one that some sentence has."""

    @classmethod
    def of(cls, beginnings: Beginnings) -> "Lowering":
        demands = Numbering[_Demand]([(SENTENCE, (0,))])
        found: dict[_Instance, float] = {}
        variants = Counter((rule.function, rule.arguments) for rule in beginnings.rules)
        literals: dict[int, str] = {}
        for head, demand in enumerate(demands.agenda):
            if isinstance(demand, Pre):
                rules, fields = [Rule(0, None, (), (form,)) for form in demand.forms], [0]
            else:
                rules = [beginnings.rules[n] for n in beginnings.rules_of.get(demand[0], ())]
                fields = list(demand[1])
                if demand[0] in LITERAL_NAMES:
                    literals[head] = LITERAL_NAMES[demand[0]]
            effort.spend(_STEPS_OF_A_CLAUSE * len(rules))
            shares: dict[tuple[_Instance, tuple[int, ...]], float] = defaultdict(float)
            for rule in rules:
                if instance := _instance(head, rule, fields, demands):
                    rivals = variants[rule.function, rule.arguments] if rule.function else 1
                    rivals = len(rules) if isinstance(demand, Pre) else rivals
                    shares[instance, rule.arguments] += 1 / rivals
            for (instance, _), share in shares.items():  # They may differ in an erased argument.
                found[instance] = max(share, found.get(instance, 0))
            if len(found) > _MOST_CLAUSES:
                raise UsageError(f"this needs a core grammar of over {_MOST_CLAUSES:,} clauses")
        needs = {one: {called for called, _ in one.calls} for one in found}
        facts = [(head, set[int]()) for head in literals]
        alive = set(derivable([*facts, *((one.head, needs[one]) for one in found)]))
        sound = [one for one in found if needs[one] <= alive]
        used = set(closure([0], grouped((one.head, n) for one in sound for n in needs[one])))
        literal = next((name for head, name in literals.items() if head in used), None)
        kept = [one for one in sound if one.head in used]
        return cls(demands.agenda, kept, [found[one] for one in kept], literal)

    def lowered(self, functions: Mapping[str, Function], start: str, is_shared: bool) -> Lowered:
        """A derivation weighs what its tree does, unless that `is_shared` among the variants."""
        if self.literal:
            raise UsageError(f"the sentences cannot be listed, as {self.literal} has endless words")
        kinds = {i.head: functions[i.function].category for i in self.instances if i.function}
        names = [f"{kinds.get(n, 'Any')}_{n}" if n else start for n in range(len(self.demands))]
        clauses = [
            core.Clause(
                core.Call(names[one.head], one.fields),
                tuple(core.Call(names[n], tuple((v,) for v in used)) for n, used in one.calls),
                weight=(functions[one.function].probability if one.function else 1.0)
                * (share if is_shared else 1),
            )
            for one, share in zip(self.instances, self.shares, strict=True)
        ]
        labels = {name: kinds.get(n) for n, name in enumerate(names) if n}
        read = partial(_parses, functions, self.instances)
        return Lowered(
            core.Rcg(clauses, (start,), labels),
            start,
            partial(Derivations, read=read, marks=None),
            same_parse=SameTree(),
        )


def _instance(
    head: int, rule: Rule, fields: Sequence[int], demands: Numbering[_Demand]
) -> _Instance | None:
    """None if a form that it needs does not exist."""
    if any(symbol is Mark.NON_EXISTENT for field in fields for symbol in rule.fields[field]):
        return None
    uses: list[list[tuple[int, int]]] = [[] for _ in rule.arguments]
    forms: list[tuple[int, tuple[int, ...]]] = []
    written: list[list[core.Symbol]] = []
    variable = 0
    for field in fields:
        symbols: list[core.Symbol] = []
        written.append(symbols)
        for symbol in rule.fields[field]:
            if isinstance(symbol, str) or symbol is Mark.BIND:
                symbols.append(composed(symbol) if isinstance(symbol, str) else BIND_WORD)
            elif not isinstance(symbol, Mark):
                if isinstance(symbol, Pre):
                    forms.append((demands[symbol], (variable,)))
                else:
                    uses[symbol[0]].append((symbol[1], variable))
                symbols.append(variable)
                variable += 1
    calls: list[tuple[int, tuple[int, ...]]] = []
    places: list[int | None] = []
    for sort, used in zip(rule.arguments, uses, strict=True):
        places.append(len(calls) if used else None)
        if used:
            wanted, variables = zip(*sorted(used), strict=True)
            if len(wanted) > len(set(wanted)) + _MOST_COPIES:
                raise UsageError(
                    "this needs a simple RCG, but the rules copy fields again and again"
                )
            calls.append((demands[sort, wanted], variables))
    return _Instance(head, tuple(map(tuple, written)), (*calls, *forms), rule.function, (*places,))


def _parses(
    functions: Mapping[str, Function],
    instances: Sequence[_Instance],
    forest: PackedForest,
    words: Sequence[str],
    shared: bool,
) -> Iterator[Parse]:
    def built(node: Derivation, below: list[Term]) -> Term:
        instance = instances[node.clause]
        arguments = [Term(ERASED) if n is None else below[n] for n in instance.arguments]
        if instance.function is None and arguments:
            return arguments[0]
        return Term(instance.function, tuple(arguments))

    for derivation in forest.skeletons():
        yield parse_of(functions, fold(derivation, lambda node: node.children, built), words)
