"""A formalism that is lowered to the core, and so gets parsing, ranking and generation from it."""

from abc import abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from horngram.compile.program import Program, compile_program
from horngram.compile.targets.standalone import standalone_program
from horngram.core.errors import LimitError, UsageError
from horngram.core.grammar.rcg import Call, Rcg
from horngram.core.lazy import cached_property
from horngram.core.parse import Parse
from horngram.deduction.base import Deduction
from horngram.deduction.in_prolog import PrologDeduction
from horngram.deduction.usefulness import usefulness
from horngram.engine.installation import has_prolog, notify_once, swipl_path
from horngram.engine.modules import Module, PrologText
from horngram.forest.derivation import Derivation, PackedForest
from horngram.forest.determinization import determinized
from horngram.formalisms.base import Analysis, Model, Parser, Report
from horngram.formalisms.shared import rejection
from horngram.formalisms.shared.rcg_text import clause_text, rcg_text
from horngram.formalisms.shared.read_back import derived_tree

_MOST_CLAUSES_RECOMPILED = 500


class CorePrograms(NamedTuple):
    main: Any
    """A `Program` for Prolog, or `Datalog` for clingo."""
    relaxed: Program | None = None
    by_default: bool = False
    """Whether clingo stands in for a missing Prolog."""


class CoreModel(Model):
    @property
    @abstractmethod
    def core(self) -> Rcg: ...

    @abstractmethod
    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse: ...

    @property
    def start(self) -> str:
        """The entry of the core grammar that parses start from."""
        return self.core.entries[0]

    @property
    def vocabulary(self) -> Collection[str]:
        return self.core.vocabulary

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

    def is_empty(self) -> bool:
        if self.core.extensions or self.core.gaps or any(c.goals for c in self.core.clauses):
            return super().is_empty()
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

    def parser(self, program: CorePrograms) -> Parser:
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
        return main.started(self.start)

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        self.require_complete()
        if form == "rcg":
            return rcg_text(self.core, self.start)
        if form == "prolog":
            return standalone_program(self.core, self.start, clause_text)
        if form == "asp" and words is not None:
            from horngram.deduction.in_clingo import ClingoDeduction

            return ClingoDeduction(self.core, self.compile("asp").main, self.start).text(
                self.spelled(words)
            )
        return super().converted(form, words)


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


class CoreParser(Parser):
    def __init__(self, model: CoreModel, programs: CorePrograms) -> None:
        self._model = model
        self._programs = programs
        self.deduction = model.deduction(programs)

    def recognize(self, words: Sequence[str]) -> bool:
        return self.deduction.recognize(words)

    def search(self, words: Sequence[str]) -> Any:
        return self.deduction.packed(words)

    def analysis(self, words: Sequence[str], shown: Sequence[str], result: Any) -> Analysis:
        forest = self.deduction.forest(result)
        if forest.graph and self._model.may_repeat(words):
            forest = PackedForest(determinized(forest.graph), forest.steps)
        return Analysis(
            bool(forest.graph),
            lambda: forest.graph.count,
            lambda: (self._model.read_back(derivation, shown) for derivation in forest),
            lambda: self.why_rejected(words),
        )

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

    def why_rejected(self, words: Sequence[str]) -> str:
        model = self._model
        reasons = rejection.unknown_words(words, model.vocabulary)
        if reasons and {"erasing", "negation", "built-in tests"} & model.core.extensions.keys():
            reasons[0] += ", which may not be the cause"
        try:
            if not reasons and self._relaxed is not None:
                clash = model.clash(self._relaxed.forest(self._relaxed.packed(words)))
                if clash:
                    return f"it fails only because of features: {clash}"
            elif not reasons and self._featureless and self._featureless.recognize(words):
                return "it fails only because of features"
            piece = self.deduction.longest_piece(words) if words else None
            reasons.append(rejection.longest_piece(words, piece, model.core, model.sentence))
        except LimitError:
            reasons.append("no parse")
        return "; ".join([*reasons, *model.rejection_notes()])


def _bare(call: Call) -> Call:
    return Call(call.predicate, call.arguments)
