"""A formalism that is lowered to the core, and so gets parsing, ranking and generation from it."""

from abc import abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from horngram.compile.program import Program, compile_program
from horngram.compile.targets.standalone import standalone_program
from horngram.core.automaton import Automaton
from horngram.core.errors import LimitError, UsageError
from horngram.core.findings import Place
from horngram.core.grammar.rcg import Clause, Range, Rcg, coalesced
from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.core.text.wording import stretch
from horngram.deduction.base import Deduction, Packed
from horngram.deduction.in_prolog import PrologDeduction
from horngram.diagnosis.clashes import CYCLIC, Child, blame, built
from horngram.diagnosis.report import Examination
from horngram.diagnosis.usefulness import usefulness
from horngram.engine.installation import has_prolog, notify_once, swipl_path
from horngram.forest.derivation import Derivation, PackedForest
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.places import Marks, Places
from horngram.forest.sieve import Sieve
from horngram.formalisms.base import Model, Parser
from horngram.formalisms.capabilities import Callee, Converts, DecidesEmptiness, HasCategories
from horngram.formalisms.shared.core_parser import CoreParser
from horngram.formalisms.shared.rcg_text import clause_text, rcg_text
from horngram.formalisms.shared.read_back import derived_tree

if TYPE_CHECKING:
    from horngram.compile.targets.datalog import Datalog
    from horngram.formalisms.shared.callees import CalleeModel


class CorePrograms(NamedTuple):
    main: "Program | Datalog"
    relaxed: Program | None = None
    by_default: bool = False
    """Whether clingo stands in for a missing Prolog."""


class CoreModel(Model[CorePrograms, Packed], Converts, DecidesEmptiness, HasCategories):
    features_path: tuple[str, ...] = ()
    """Where the predicate of a category has the category's features."""

    @property
    @abstractmethod
    def core(self) -> Rcg: ...

    @abstractmethod
    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse: ...

    def parses(
        self, forest: PackedForest, words: Sequence[str], shared: bool = False
    ) -> Iterator[Parse]:
        """If they may be `shared`, the parts that they have in common may be one object."""
        return (self.read_back(derivation, words) for derivation in forest)

    def marked(self, forest: PackedForest, kind: Kind) -> tuple[Hypergraph, Marks] | None:
        """For trees in which a clause is a node over its ranges. None if the forest cannot tell."""
        rcg, steps, rows = self.core, forest.steps.steps, forest.graph.edges
        if rcg.extensions and not all(map(_keeps_calls_inside, rcg.phrasal)):
            return None
        marks: Marks = {}
        for node, ranges in Places(forest).of_nodes().items():
            clause = steps[rows[node][0]].clause
            assert clause is not None
            label = rcg.label(rcg.clauses[clause].head.predicate)
            if label is not None and (runs := coalesced(r for r in ranges if r[0] < r[1])):
                marks[node] = [(label, tuple(runs))]
        return forest.graph, marks

    @property
    def start(self) -> str:
        """The entry of the core grammar that parses start from."""
        return self.core.entries[0]

    @property
    def vocabulary(self) -> Collection[str]:
        return self.core.vocabulary

    @property
    def is_weighted(self) -> bool:
        return self.core.weighted

    @property
    def takes_terms(self) -> bool:
        return self.core.terms

    @property
    def runs_code(self) -> bool:
        return self.core.runs_code

    @property
    def relaxed_core(self) -> Rcg | None:
        """The core without features, where taking them off its clauses would not do."""
        return None

    def place(self, clause: int) -> Place:
        return Place(None, name=f"clause {clause + 1}")

    def clash(self, derivations: Iterable[Derivation], tokens: Sequence[str]) -> str | None:
        """What goes wrong in the derivations that there are without features, if any."""
        if (derivation := next(iter(derivations), None)) is None:
            return None
        core, found = self.core, dict[Derivation, Child]()
        for node in reversed(list(derivation.nodes())):
            clause = core.clauses[node.clause]
            pairs = zip(clause.body, node.children, strict=True)
            parts = [found[child]._replace(asked=call.features) for call, child in pairs]
            label, place = core.label(clause.head.predicate), self.place(node.clause)
            rule = f"the rule for {label} at {place}" if label else str(place)
            if cause := blame(rule, clause.head.features, parts):
                return cause
            words = self.stretch(tokens, coalesced(node.ranges))
            name = f"{label or clause.head.predicate} {words}"
            found[node] = built(name, place, clause.head.features, parts)
        return CYCLIC

    def stretch(self, tokens: Sequence[str], ranges: Sequence[Range]) -> str:
        return stretch(tokens, ranges)

    @property
    def sieve(self) -> Sieve | None:
        """What a derivation of the core has yet to pass."""
        return None

    def rejection_notes(self, tokens: Sequence[str]) -> list[str]:
        return []

    def may_repeat(self, words: Sequence[str]) -> bool:
        """Whether the core's forest may hold one derivation several times."""
        return False

    def uses_of_a_word(self, automaton: Automaton) -> int:
        """How often the core's goals must find the word of each transition in the input."""
        return 0

    def is_empty(self) -> bool:
        if self.core.extensions or self.core.gaps or any(c.goals for c in self.core.clauses):
            raise UsageError(DecidesEmptiness.lacking)
        found = usefulness(self.core, self.start)
        if found.empty is None:
            swipl_path()
            raise LimitError(f"gave up: {found.limit}")
        return found.empty

    def compile(self, engine: str) -> CorePrograms:
        self.core.summarise()
        _ = self.vocabulary
        if engine == "asp" or (engine == "auto" and not has_prolog()):
            from horngram.compile.targets.datalog import datalog, obstacle

            found = obstacle(self.core)
            if found is None:
                return CorePrograms(datalog(self.core), by_default=engine == "auto")
            if engine == "asp":
                raise UsageError(f"clingo cannot parse this grammar, as it has {found}")
            swipl_path()
        relaxed = self.relaxed_core
        return CorePrograms(
            compile_program(self.core), compile_program(relaxed) if relaxed else None
        )

    def parser(self, program: CorePrograms) -> Parser[Packed]:
        return CoreParser(self, program)

    def deduction(self, programs: CorePrograms) -> Deduction:
        if isinstance(programs.main, Program):
            return PrologDeduction(self.core, programs.main, self.start)
        from horngram.deduction.in_clingo import ClingoDeduction

        if programs.by_default:
            notify_once()
        deduction = ClingoDeduction(self.core, programs.main, self.start)
        deduction.warm_up()
        return deduction

    @property
    def callable_predicates(self) -> Mapping[str, str]:
        """Those that stand for the author's categories, with their names."""
        heads = dict.fromkeys(clause.head.predicate for clause in self.core.clauses)
        return {predicate: name for predicate in heads if (name := self.category_of(predicate))}

    def category_of(self, predicate: str) -> str | None:
        return self.core.label(predicate)

    def categories(self) -> list[tuple[str, int]]:
        return self._callees.known

    def callee(self, name: str, arity: int) -> Callee:
        return self._callees.calling(name, arity)

    @cached_property
    def _callees(self) -> "CalleeModel":
        from horngram.formalisms.shared.callees import CalleeModel

        return CalleeModel(self)

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        self.require_complete()
        if form == "rcg":
            return rcg_text(self.core, self.start)
        if form == "prolog":
            names = self.callable_predicates
            return standalone_program(self.core, self.start, clause_text, names, self.features_path)
        if form == "asp" and words is not None:
            from horngram.deduction.in_clingo import ClingoDeduction

            program = self.compile("asp").main
            assert not isinstance(program, Program)
            return ClingoDeduction(self.core, program, self.start).text(self.tokens(words))
        raise self.unknown_form(form)


def _keeps_calls_inside(clause: Clause) -> bool:
    """Otherwise a child may cover words beyond its parent's ranges."""
    inside = {symbol for argument in clause.head.arguments for symbol in argument}
    symbols = (symbol for call in clause.body for argument in call.arguments for symbol in argument)
    return all(isinstance(symbol, int) and symbol in inside for symbol in symbols)


class BareModel(CoreModel):
    """A core grammar that another formalism made for its own use."""

    def __init__(self, rcg: Rcg, categories: Mapping[str, str] | None = None) -> None:
        """`categories` has the author's names for some predicates."""
        self._rcg = rcg
        self._categories = categories or {}

    def category_of(self, predicate: str) -> str | None:
        return self._categories.get(predicate)

    @property
    def core(self) -> Rcg:
        return self._rcg

    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse:
        return Parse(tree=derived_tree(self._rcg, derivation, words))

    def examined(self) -> Examination:
        return Examination({"clauses": len(self._rcg.clauses)}, [])


def forest_of_nothing(rcg: Rcg) -> PackedForest:
    """The derivations of ε, for a grammar that was made to hold one problem."""
    model = BareModel(rcg)
    deduction = model.deduction(model.compile("auto"))
    return deduction.forest(deduction.packed([]))
