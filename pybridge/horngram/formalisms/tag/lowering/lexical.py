"""The lexicon as clauses, so that a grammar is compiled once and Prolog does the anchoring.

A tree calls the anchor predicate of its family, with all that an entry may constrain as features,
and each entry is one clause of that predicate. A coanchor is a call too, tied to the entry by its
word. An argument tree calls `owner`, which stands for the entry that anchors its head.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from horngram.core.grammar.features import (
    NO_FEATURES,
    Bindings,
    Cell,
    ClashError,
    Struct,
    atom_cell,
    instantiate,
    unify,
)
from horngram.core.grammar.rcg import Call, Clause
from horngram.formalisms.tag.grammar import Entry, Kind, TreeGrammar
from horngram.formalisms.tag.lowering.clauses import Draft, OpenCall, record
from horngram.formalisms.tag.lowering.instances import Site, TupleInstance

_UNFILLED = ""
_ALL_NAMES = ""


class LexicalCalls:
    """The calls by which one tuple meets the lexicon, without their arguments."""

    def __init__(self) -> None:
        self.at: dict[Site, OpenCall] = {}
        self.owner: OpenCall | None = None


class Lexicon:
    """With `relaxed`, entries put no features on nodes."""

    def __init__(self, grammar: TreeGrammar, relaxed: bool) -> None:
        self._grammar = grammar
        self._relaxed = relaxed
        self._equated: dict[str, dict[tuple[str, str], int]] = defaultdict(dict)
        """By family, node name and side: the most nodes of that name in one tuple."""
        self._words: dict[str, dict[str, dict[str, None]]] = defaultdict(dict)
        """By family and coanchor name."""
        self._coanchors: dict[str, tuple[str, Site]] = {}
        self._with_arguments = {group.family for group in grammar.tuples if len(group.trees) > 1}
        for entry in (e for e in grammar.entries if e.equations or e.coanchors):
            self._equated[entry.family].update({(e.node, e.side): 0 for e in entry.equations})
            for name, word in entry.coanchors:
                self._words[entry.family].setdefault(name, {})[word] = None

    def calls(self, instance: TupleInstance) -> LexicalCalls:
        calls, family = LexicalCalls(), instance.group.family
        if family is not None and not self._grammar.lacks_lexicon:
            anchor = instance.anchor
            wanted = {"cat": atom_cell(anchor.node.label), "interface": instance.interface}
            wanted |= {"bot": anchor.bot} | self._equation_cells(family, instance)
            for name in self._words[family]:
                sites = instance.coanchors(name)
                word = wanted[f"word {name}"] = Cell() if sites else atom_cell(_UNFILLED)
                for site in sites:
                    predicate = f"coanchor:{family}:{name}:{site.node.label}"
                    self._coanchors[predicate] = (family, site)
                    calls.at[site] = OpenCall(predicate, (), record(word=word))
            if len(instance.group.trees) > 1:
                wanted |= {"entry": Cell(), "word": Cell()}
                owner = record(entry=wanted["entry"], word=wanted["word"])
                calls.owner = OpenCall(f"owner:{family}", (), owner)
            calls.at[anchor] = OpenCall(f"anchor:{family}", (), record(**wanted))
        for site in instance.of_kind(Kind.COANCHOR):
            site.word = None if site in calls.at else site.node.label
        return calls

    def _equation_cells(self, family: str, instance: TupleInstance) -> dict[str, Cell]:
        cells = {}
        for (name, side), most in self._equated[family].items():
            sites = instance.named(name)
            self._equated[family][name, side] = max(most, len(sites))
            cells[f"has {name}"] = atom_cell("+" if sites else "-")
            cells |= {f"{side} {name} {n}": site.side(side) for n, site in enumerate(sites)}
        return cells

    def drafts(self) -> Iterator[tuple[Draft, int | None]]:
        """The lexicon's clauses, each with its entry's number. Call this after all `calls`."""
        for number, entry in enumerate(self._grammar.entries):
            yield from ((draft, number) for draft in self._entry_drafts(number, entry))
        yield from ((draft, None) for draft in self._coanchor_drafts())

    def clauses(self, callers: Iterable[Clause]) -> Iterator[tuple[Clause, int | None]]:
        """As `drafts`, without the interface features that no tree of `callers` looks at.

        Those are mostly a lemma's own predicate. Without them, a large lexicon has few kinds of
        entry, and each kind is worked out once.
        """
        asked = _interface_names(callers)
        kinds: dict[Entry, list[Clause]] = {}
        for number, entry in enumerate(self._grammar.entries):
            if entry.family in self._with_arguments:
                yield from ((draft.clause(), number) for draft in self._entry_drafts(number, entry))
                continue
            arguments = _arguments_among(entry, asked[f"anchor:{entry.family}"])
            kind = Entry("", "", *entry[2:8], arguments)
            if (clauses := kinds.get(kind)) is None:
                clauses = kinds[kind] = [draft.clause() for draft in self._entry_drafts(0, kind)]
            for (predicate, _, features), *_ in clauses:
                yield Clause(Call(predicate, (tuple(entry.word.split()),), features)), number
        yield from ((draft.clause(), None) for draft in self._coanchor_drafts())

    def _entry_drafts(self, number: int, entry: Entry) -> Iterator[Draft]:
        identity = {}
        if entry.family in self._with_arguments:
            identity = {"entry": atom_cell(str(number)), "word": atom_cell(entry.word)}
            yield Draft(OpenCall(f"owner:{entry.family}", (), record(**identity)))
        try:
            given = self._given(entry) | identity
        except ClashError:
            return
        yield Draft(
            OpenCall(f"anchor:{entry.family}", (tuple(entry.word.split()),), record(**given))
        )

    def _coanchor_drafts(self) -> Iterator[Draft]:
        for predicate, (family, site) in self._coanchors.items():
            for word in dict.fromkeys((_UNFILLED, *self._words[family][site.node.name])):
                tokens = tuple((word or site.node.label).split())
                yield Draft(OpenCall(predicate, (tokens,), record(word=atom_cell(word))))

    def _given(self, entry: Entry) -> dict[str, Cell]:
        bindings: Bindings = {}
        given: dict[str, Cell] = defaultdict(Cell)
        if entry.category:
            given["cat"] = atom_cell(entry.category)
        for features in (entry.filter, *entry.semantic_arguments):
            unify(given["interface"], instantiate(features, bindings))
        words = dict(entry.coanchors)
        for name in self._words[entry.family]:
            given[f"word {name}"] = atom_cell(words.get(name, _UNFILLED))
        given |= {f"has {equation.node}": atom_cell("+") for equation in entry.equations}
        if not self._relaxed:
            given["bot"] = instantiate(entry.features, bindings)
            for name, side, features in entry.equations:
                for n in range(self._equated[entry.family][name, side]):
                    unify(given[f"{side} {name} {n}"], instantiate(features, bindings))
        return dict(given)


def _interface_names(callers: Iterable[Clause]) -> dict[str, set[str]]:
    """By anchor predicate, the interface features that some call constrains or passes on."""
    names: dict[str, set[str]] = defaultdict(set)
    for call in (call for clause in callers for call in clause.body):
        interface = dict(call.features.features).get("interface", NO_FEATURES)
        if isinstance(interface, Struct):
            names[call.predicate].update(
                k for k, value in interface.features if value != NO_FEATURES
            )
        else:
            names[call.predicate].add(_ALL_NAMES)
    return names


def _arguments_among(entry: Entry, asked: set[str]) -> tuple[Struct, ...]:
    """An atom is left out only if it cannot clash with the entry's other features either."""
    arguments = entry.semantic_arguments
    if len(arguments) != 1 or _ALL_NAMES in asked or not isinstance(entry.filter, Struct):
        return arguments
    filtered = dict(entry.filter.features)
    pairs = arguments[0].features
    kept = [(k, v) for k, v in pairs if k in asked or k in filtered or not isinstance(v, str)]
    return (Struct(tuple(kept)),)
