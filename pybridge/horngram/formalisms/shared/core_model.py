"""A formalism that is lowered to the core, and so gets parsing, ranking and generation from it."""

from abc import abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from horngram.compile.program import Program, compile_program
from horngram.compile.targets.standalone import standalone_program
from horngram.core.automaton import Automaton
from horngram.core.errors import LimitError, UsageError
from horngram.core.grammar.rcg import Call, Clause, Rcg, coalesced
from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.deduction.base import Deduction, Packed
from horngram.deduction.in_prolog import PrologDeduction
from horngram.deduction.usefulness import usefulness
from horngram.engine.installation import has_prolog, notify_once, swipl_path
from horngram.engine.modules import Module, PrologText
from horngram.forest.derivation import Derivation, PackedForest
from horngram.forest.determinization import determinized
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.places import Marks, Places
from horngram.formalisms.base import Analysis, Model, Packing, Parser, Rejected, Report
from horngram.formalisms.capabilities import Converts, DecidesEmptiness
from horngram.formalisms.shared import rejection
from horngram.formalisms.shared.completions import Completions
from horngram.formalisms.shared.rcg_text import clause_text, rcg_text
from horngram.formalisms.shared.read_back import derived_tree

if TYPE_CHECKING:
    from horngram.compile.targets.datalog import Datalog

_MOST_CLAUSES_RECOMPILED = 500
_MOST_WORDS_SHARED = 300
"""Remembering what each subderivation gave is quadratic in the depth of a tree."""


class CorePrograms(NamedTuple):
    main: "Program | Datalog"
    relaxed: Program | None = None
    by_default: bool = False
    """Whether clingo stands in for a missing Prolog."""


class CoreModel(Model[CorePrograms, Packed], Converts, DecidesEmptiness):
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
    def relaxed_core(self) -> Rcg | None:
        """The core without features, for a formalism that can name a `clash`."""
        return None

    def clash(self, derivations: Iterable[Derivation]) -> str | None:
        """What goes wrong in the relaxed core's derivations, if there are any."""
        return None

    def rejection_notes(self) -> list[str]:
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

    def prolog(self, program: CorePrograms) -> PrologText:
        main = program.main if isinstance(program.main, Program) else compile_program(self.core)
        return main.for_goals(self.start)

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        self.require_complete()
        if form == "rcg":
            return rcg_text(self.core, self.start)
        if form == "prolog":
            return standalone_program(self.core, self.start, clause_text)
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

    def __init__(self, rcg: Rcg) -> None:
        self._rcg = rcg

    @property
    def core(self) -> Rcg:
        return self._rcg

    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse:
        return Parse(tree=derived_tree(self._rcg, derivation, words))

    def report(self) -> Report:
        return Report({"clauses": len(self._rcg.clauses)})


def forest_of_nothing(rcg: Rcg) -> PackedForest:
    """The derivations of ε, for a grammar that was made to hold one problem."""
    model = BareModel(rcg)
    deduction = model.deduction(model.compile("auto"))
    return deduction.forest(deduction.packed([]))


@dataclass(frozen=True)
class CoreAnalysis(Analysis):
    model: CoreModel
    forest: PackedForest
    words: Sequence[str]

    def count(self) -> int | float:
        return self.forest.graph.count

    def parses(self) -> Iterator[Parse]:
        return self.model.parses(self.forest, self.words)

    def packing(self, kind: Kind | None) -> Packing | None:
        steps = self.forest.steps
        marked = self.model.marked(self.forest, kind) if kind else (self.forest.graph, {})
        return marked and Packing(
            marked[0],
            steps.costs if steps.rcg.weighted else None,
            lambda graph: replace(self, forest=PackedForest(graph, steps)),
            marked[1],
        )


class CoreParser(Parser[Packed]):
    def __init__(self, model: CoreModel, programs: CorePrograms) -> None:
        self._model = model
        self._programs = programs
        self.deduction = model.deduction(programs)

    def recognize(self, tokens: Sequence[str]) -> bool:
        return self.deduction.recognize(tokens)

    def search(self, tokens: Sequence[str]) -> Packed:
        return self.deduction.packed(tokens)

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: Packed) -> Analysis:
        forest = self.deduction.forest(found)
        if not forest.graph:
            return Rejected()
        if self._model.may_repeat(tokens):
            forest = PackedForest(determinized(forest.graph), forest.steps)
        return CoreAnalysis(self._model, forest, words)

    def completions(self, automaton: Automaton) -> Completions | None:
        model = self._model
        forest = self.deduction.open_forest(automaton, model.uses_of_a_word(automaton))
        if (
            forest
            and forest.graph
            and model.may_repeat([t.token for t in automaton.transitions] * 2)
        ):
            forest = replace(forest, graph=determinized(forest.graph))
        return Completions(forest, partial(CoreAnalysis, model)) if forest else None

    def best(self, tokens: Sequence[str], words: Sequence[str], k: int) -> list[Parse]:
        if not self._model.core.weighted or self._model.may_repeat(tokens):
            return super().best(tokens, words, k)
        forest = self.deduction.best(tokens, k)
        return list(
            islice(self._model.parses(forest, words, k > 1 and len(words) <= _MOST_WORDS_SHARED), k)
        )

    def unknown(self, tokens: Sequence[str]) -> list[str]:
        return rejection.unknown(tokens, self._model.vocabulary)

    def sentences(self, longest: int) -> Iterator[list[str]]:
        return self.deduction.sentences(longest)

    @cached_property
    def module(self) -> Module:
        if isinstance(self.deduction, PrologDeduction):
            return self.deduction.module
        return Module(self._model.prolog(self._programs))

    @cached_property
    def _relaxed(self) -> Deduction | None:
        core, program = self._model.relaxed_core, self._programs.relaxed
        return PrologDeduction(core, program, self._model.start) if core and program else None

    @cached_property
    def _featureless(self) -> Deduction | None:
        """Compiled at the first rejection, so only where that is quick."""
        core = self._model.core
        is_plain = not core.extensions and not any(clause.goals for clause in core.clauses)
        if not (core.has_features and is_plain and len(core.clauses) <= _MOST_CLAUSES_RECOMPILED):
            return None
        clauses = (
            c._replace(head=_bare(c.head), body=tuple(map(_bare, c.body))) for c in core.clauses
        )
        bare = Rcg(tuple(clauses), core.entries, gaps=core.gaps)
        return PrologDeduction(bare, compile_program(bare), self._model.start)

    def reasons(self, tokens: Sequence[str]) -> Iterator[str]:
        model = self._model
        if unknown := rejection.unknown_words(tokens, model.vocabulary):
            matches_anything = {
                "erasing",
                "negation",
                "built-in tests",
            } & model.core.extensions.keys()
            yield unknown + (", which may not be the cause" if matches_anything else "")
        elif clash := self._feature_clash(tokens):
            yield clash
            return
        piece = self.deduction.longest_piece(tokens) if tokens else None
        yield rejection.longest_piece(tokens, piece, model.core, model.sentence)
        yield from model.rejection_notes()

    def _feature_clash(self, tokens: Sequence[str]) -> str | None:
        cause = "it fails only because of features"
        if self._relaxed is not None:
            clash = self._model.clash(self._relaxed.forest(self._relaxed.packed(tokens)))
            return clash and f"{cause}: {clash}"
        return cause if self._featureless and self._featureless.recognize(tokens) else None


def _bare(call: Call) -> Call:
    return Call(call.predicate, call.arguments)
