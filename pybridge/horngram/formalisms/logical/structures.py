"""Abstract structures, and their notation: `{head: sees, subj: Ann}`, or in an ACG `SEE(ANN)`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, product

from horngram.core.semantics.lambdas import DEEPEST
from horngram.core.text.source import Excerpt
from horngram.core.text.wording import suggestion, unquoted
from horngram.core.tree import Tree, Word
from horngram.core.walk import fold, preorder
from horngram.formalisms.logical.grammar import BARE_NAME, Entry, LogicalGrammar

_TOKEN = re.compile(rf'\s*(?:({BARE_NAME}|"(?:[^"\\\n]|\\.)*")(?:\[([^\]]*)\])?|(\S)|$)')


@dataclass(frozen=True, eq=False)
class Structure:
    label: Entry | str
    children: tuple[tuple[str, "Structure"], ...] = ()

    def size(self) -> int:
        return sum(1 for _ in preorder(self, _subtrees))


def _subtrees(node: Structure) -> list[Structure]:
    return [child for _, child in node.children]


def structure_text(grammar: LogicalGrammar, structure: Structure) -> str:
    def text(node: Structure, texts: list[str]) -> str:
        if isinstance(node.label, Entry):
            return grammar.entry_text(node.label)
        if node.label:
            return f"{node.label}({', '.join(texts)})" if texts else node.label
        pairs = zip(node.children, texts, strict=True)
        return "{" + ", ".join(f"{edge}: {inner}" for (edge, _), inner in pairs) + "}"

    return fold(structure, _subtrees, text)


def structure_tree(grammar: LogicalGrammar, structure: Structure) -> Tree:
    """Each node is labelled by the edge above it, or by its constant."""
    positions = count()

    def tree(item: tuple[str, Structure], below: list[Tree]) -> Tree:
        edge, label = item[0], item[1].label
        shown = node_label(grammar, edge, label, bool(below))
        if isinstance(label, Entry):
            return Tree(shown, [Word(grammar.entry_text(label), next(positions))])
        return Tree(shown, [Word(label, next(positions))] if label and not below else below)

    return fold((grammar.start, structure), lambda item: item[1].children, tree)


def node_label(grammar: LogicalGrammar, edge: str, label: Entry | str, has_children: bool) -> str:
    if isinstance(label, Entry) or not label:
        return edge
    return label if has_children else next(r.head for r in grammar.rules if r.label == label)


class StructureReader:
    def __init__(self, grammar: LogicalGrammar, text: Excerpt) -> None:
        self._grammar, (self._source, start, end) = grammar, text.place
        self._tokens = list(_TOKEN.finditer(self._source.text, start, end))[::-1]
        self._choices: dict[Structure, list[Entry]] = {}

    def all(self) -> Iterator[Structure]:
        """One for each choice among the entries that a word may be."""
        written = self._structure(0)
        self._expect(None)
        return (
            self._with(written, dict(zip(self._choices, chosen, strict=True)))
            for chosen in product(*self._choices.values())
        )

    @staticmethod
    def _with(written: Structure, entries: dict[Structure, Entry]) -> Structure:
        def rebuilt(node: Structure, below: list[Structure]) -> Structure:
            edges = [edge for edge, _ in node.children]
            return Structure(entries.get(node, node.label), tuple(zip(edges, below, strict=True)))

        return fold(written, _subtrees, rebuilt)

    def _structure(self, depth: int) -> Structure:
        grammar, children = self._grammar, dict[str, Structure]()
        if depth > DEEPEST:
            raise self._error(f"a structure may nest at most {DEEPEST} deep")
        if self._takes("{"):
            if self._takes("}"):
                return Structure("")
            while not children or self._takes(","):
                edge, token = self._name("edge", grammar.edges)
                if edge in children:
                    raise self._source.error(token.start(1), f"the edge {edge} is given twice")
                self._expect(":")
                children[edge] = self._structure(depth + 1)
            self._expect("}")
            return Structure("", tuple((e, children[e]) for e in grammar.edges if e in children))
        constants = [rule.label for rule in grammar.rules if rule.label]
        name, token = self._name("word or constant", [*grammar.lexicon, *constants])
        if name in constants:
            while self._takes("," if children else "("):
                children[str(len(children) + 1)] = self._structure(depth + 1)
            if children:
                self._expect(")")
            return Structure(name, tuple(children.items()))
        wanted, leaf = set(re.findall(r"[^\s,]+", token[2] or "")), Structure(name)
        entries = grammar.lexicon[name]
        exact = [e for e in entries if grammar.entry_text(e) == token[0].strip()]
        self._choices[leaf] = exact or [e for e in entries if wanted <= e.properties]
        if not self._choices[leaf]:
            raise self._source.error(token.start(1), f"no entry of {name} has these properties")
        return leaf

    def _name(self, what: str, known: list[str]) -> tuple[str, re.Match[str]]:
        name = unquoted(self._tokens[-1][1] or "")
        if name not in known:
            raise self._error(
                f"there is no {what} {name}{suggestion(name, known)}"
                if name
                else f"the {what} is missing"
            )
        return name, self._tokens.pop()

    def _takes(self, sign: str) -> bool:
        return self._tokens[-1][3] == sign and bool(self._tokens.pop())

    def _expect(self, sign: str | None) -> None:
        if not (self._takes(sign) if sign else not self._tokens[-1][0].strip()):
            raise self._error(f'expected "{sign}"' if sign else "expected the end of the structure")

    def _error(self, message: str) -> Exception:
        token = self._tokens[-1]
        return self._source.error(token.end() - len(token[0].lstrip()), message)
