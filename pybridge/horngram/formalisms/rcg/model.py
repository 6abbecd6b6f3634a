"""A grammar that is already an RCG, whichever notation it came in."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import Self

from horngram.core.errors import UsageError
from horngram.core.findings import START_SYMBOL, Finding, Place
from horngram.core.grammar.builder import WrittenRcg
from horngram.core.grammar.features import Struct
from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.core.lazy import cached_property
from horngram.core.parse import Aside, Parse
from horngram.core.rules import PlacedRule
from horngram.core.text.source import composed
from horngram.core.tree import meaning_text
from horngram.core.treebank import TaggedWord
from horngram.diagnosis.outline import Statement, clause_statement, start_statement
from horngram.diagnosis.reorderings import Reorderings
from horngram.diagnosis.report import Examination
from horngram.forest.derivation import Derivation, PackedForest, log_probability
from horngram.formalisms.base import Options
from horngram.formalisms.capabilities import HidesBinarization, Learns, Parameter, TakesRootFeatures
from horngram.formalisms.rcg.report import rcg_report, stray_variables
from horngram.formalisms.rcg.tagging import TaggedToken, split, with_tags
from horngram.formalisms.rcg.treebanks.marks import escaped, unbinarized, unescaped
from horngram.formalisms.rcg.treebanks.signatures import signatures
from horngram.formalisms.shared.core_model import CoreModel
from horngram.formalisms.shared.rcg_text import clause_text, labels_text
from horngram.parsing.context_free import ContextFreeReader
from horngram.parsing.read_back import derivation_text, derived_tree

_PENN_WORDS = {"(": "-LRB-", ")": "-RRB-", "[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}


class RcgModel(CoreModel, HidesBinarization, Learns, TakesRootFeatures):
    def __init__(
        self, written: WrittenRcg, retry_lower_case: bool = False, has_signatures: bool = False
    ) -> None:
        self._written = written
        self._retry_lower_case = retry_lower_case
        self._has_signatures = has_signatures
        self._is_binarized = False

    def unbinarized(self) -> Self:
        return self._changed(
            _written=replace(self._written, rcg=unbinarized(self.core)), _is_binarized=True
        )

    def with_root(self, features: Struct) -> Self:
        return self._changed(
            _written=self._written.under_new_start([Call(self.start, ((0,),), features)])
        )

    @property
    def notices(self) -> tuple[str, ...]:
        return self._written.notices

    def place(self, clause: int) -> Place:
        places = self._written.places
        return places[min(self.core.originals.get(clause, clause), len(places) - 1)]

    def parameters(self) -> list[Parameter]:
        if (same_parse := self.lowered().same_parse) and same_parse.is_possible():
            raise UsageError(
                f"training would change this grammar's counts: {same_parse.cause};"
                " you can train the result of `convert --to rcg`"
            )
        return [Parameter(clause.head.predicate, clause.weight) for clause in self.core.clauses]

    def parameters_of(self, rcg: Rcg, clause: int) -> Sequence[int]:
        """Tagged words are parsed with copies of the clauses, and with some that have no weight."""
        original = rcg.originals.get(clause, clause)
        return (original,) if original < len(self.core.clauses) else ()

    @property
    def derivations_can_fail(self) -> bool:
        return bool(self.core.has_features or self.core.extensions or self.core.gaps)

    def with_weights(self, weights: Sequence[float], total: float) -> tuple[str, str, Options]:
        def divided(clause: Clause, weight: float) -> Clause:
            """A derivation expands the start symbol once more than it calls it."""
            calls = sum(call.predicate == self.start for call in clause.body)
            power = calls - (clause.head.predicate == self.start)
            return clause._replace(weight=weight * total**power)

        rcg = replace(self.core, clauses=list(map(divided, self.core.clauses, weights)))
        return self._with_core(rcg).converted("rcg"), "rcg", Options()

    def _with_core(self, rcg: Rcg) -> Self:
        return self._changed(_written=replace(self._written, rcg=rcg))

    def _changed(self, **attributes: object) -> Self:
        model = copy(self)
        vars(model).pop("_tagged", None)
        vars(model).update(attributes)
        return model

    @cached_property
    def _tagged(self) -> Self:
        return self._with_core(with_tags(self.core))

    def for_tokens(self, tokens: Iterable[str]) -> Self:
        return self._tagged if TaggedToken in set(map(type, tokens)) else self

    def forms(self, words: Sequence[str]) -> Sequence[str]:
        return [split(word, self.core)[0] if "/" in word else word for word in words]

    @property
    def core(self) -> Rcg:
        return self._written.rcg

    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse:
        tree = derived_tree(self.core, derivation, words)
        return Parse(
            tree=tree,
            derivation=derivation_text(self.core, derivation),
            features=tree.features if self.core.has_features else None,
            logprob=log_probability(self.core, derivation),
            semantics=meaning_text(tree.features),
            _aside=Aside(doubts=self._doubts(derivation)),
        )

    def _doubts(self, derivation: Derivation) -> tuple[str, ...]:
        if "erasing" not in self.core.extensions:
            return ()
        used = sorted({node.clause for node in derivation.nodes()})
        clauses = self.core.clauses
        return tuple(
            doubt.text for n in used for doubt in stray_variables(clauses[n], self.place(n))
        )

    def hinter(self) -> Callable[[Sequence[str]], Iterable[Finding]]:
        return Reorderings(self.core, self.start, self.place).hints

    def parses(self, forest: PackedForest, words: Sequence[str], shared: bool) -> Iterator[Parse]:
        rcg = self.core
        if (
            type(self).read_back is not RcgModel.read_back
            or rcg.has_features
            or not rcg.is_context_free
        ):
            return super().parses(forest, words, shared)
        return map(ContextFreeReader(rcg, words, shared).parse, forest.skeletons(shared))

    def tokens(self, words: Sequence[str]) -> list[str]:
        known = self.vocabulary
        return [
            word
            if word in known and not isinstance(word, TaggedWord)
            else self._token(word, n == 0)
            for n, word in enumerate(words)
        ]

    def _token(self, word: str, is_first: bool) -> str:
        form, tag = split(word, self.core)
        tried = [form, composed(form)]
        if self._retry_lower_case or (self._has_signatures and is_first):
            tried.append(tried[1].lower())
        if self._is_binarized or self._retry_lower_case or self._has_signatures:  # Of a treebank.
            tried += (_PENN_WORDS.get(form) or escaped(form), unescaped(form))
        if self._has_signatures:
            tried += signatures(tried[1], is_first)
        if tag is None:
            return next(filter(self.vocabulary.__contains__, tried), tried[1])
        tagged = (f"{own}/{tag}" for own in tried)
        return TaggedToken(next(filter(self._tagged.vocabulary.__contains__, tagged), f"/{tag}"))

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        text, rcg = super().converted(form, words), self.core
        if form != "rcg":
            return text
        opening = "binarized.\n" * self._is_binarized + "signatures.\n" * self._has_signatures
        implied = unbinarized(replace(rcg, labels={})).labels if self._is_binarized else {}
        return opening + text + labels_text(rcg, implied) + "lowercase.\n" * self._retry_lower_case

    def rules(self) -> Iterator[PlacedRule]:
        for clause, place in zip(self.core.clauses, self._written.places, strict=True):
            if place != START_SYMBOL:
                yield PlacedRule(clause_text(clause), place, clause.weight)

    def rule_of(self, rcg: Rcg, clause: int) -> int | None:
        """The clauses that choose the start symbol come last."""
        numbers = self.parameters_of(rcg, clause)
        return numbers[0] if numbers and self.place(numbers[0]) != START_SYMBOL else None

    def outline(self) -> Iterable[Statement]:
        yield from map(clause_statement, self.core.clauses, self._written.places)
        yield start_statement(self.start)

    def examined(self) -> Examination:
        return rcg_report(self._written, self.start)
