"""The lexicon as clauses, so that a grammar is compiled once and Prolog does the anchoring.

A tree calls the anchor predicate of its family, with all that an entry may constrain as features,
and each entry is one clause of that predicate. A coanchor is a call too, tied to the entry by its
word. An argument tree calls `owner`, which stands for the entry that anchors its head.
"""

from collections import defaultdict
from collections.abc import Iterator

from horngram.core.grammar.features import Bindings, Cell, ClashError, atom_cell, instantiate, unify
from horngram.formalisms.tag.grammar import Entry, Kind, TreeGrammar
from horngram.formalisms.tag.lowering.clauses import Draft, OpenCall, record
from horngram.formalisms.tag.lowering.instances import Site, TupleInstance

_UNFILLED = ""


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
        for entry in grammar.entries:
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
            identity = {}
            if entry.family in self._with_arguments:
                identity = {"entry": atom_cell(str(number)), "word": atom_cell(entry.word)}
                yield Draft(OpenCall(f"owner:{entry.family}", (), record(**identity))), number
            try:
                given = self._given(entry) | identity
            except ClashError:
                continue
            head = OpenCall(f"anchor:{entry.family}", ((entry.word,),), record(**given))
            yield Draft(head), number
        for predicate, (family, site) in self._coanchors.items():
            for word in dict.fromkeys((_UNFILLED, *self._words[family][site.node.name])):
                tokens = tuple((word or site.node.label).split())
                yield Draft(OpenCall(predicate, (tokens,), record(word=atom_cell(word)))), None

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
