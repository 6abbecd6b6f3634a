"""The grammars that XMG compiles and TuLiPA reads."""

from collections import Counter, defaultdict

from horngram.core.errors import UsageError
from horngram.core.findings import Finding, Place, finding_at, warning
from horngram.core.grammar.features import (
    NO_FEATURES,
    ClashError,
    OneOf,
    Struct,
    Tagged,
    Value,
    Var,
)
from horngram.core.text.source import Files, Source
from horngram.formalisms.base import Options
from horngram.formalisms.tag.frames.hierarchy import Hierarchy
from horngram.formalisms.tag.grammar import (
    DEEPEST_TREE,
    LEMANCHOR,
    TOO_DEEP,
    ElementaryTree,
    Frame,
    Kind,
    Literal,
    Node,
    TreeGrammar,
    TreeTuple,
    gorn,
    with_word,
)
from horngram.formalisms.tag.lowering.instances import NAMES_OF_THE_ANCHOR, TupleInstance
from horngram.formalisms.tag.model import TagModel
from horngram.formats.xmg.features import read_structure, read_value
from horngram.formats.xmg.frames import read_frame, read_hierarchy
from horngram.formats.xmg.lexicon import read_entries
from horngram.formats.xmg.xml_tree import Document, Element

# Each type's kind, and whether trees adjoin there. An unknown type is std.
_TYPES = {
    "std": (Kind.INNER, True),
    "nadj": (Kind.INNER, False),
    "subst": (Kind.SUBSTITUTION, False),
    "foot": (Kind.FOOT, False),
    "anchor": (Kind.ANCHOR, True),
    "nadjanc": (Kind.ANCHOR, False),
    "coanchor": (Kind.COANCHOR, True),
    "nadjcoanc": (Kind.COANCHOR, False),
    "lex": (Kind.WORD, False),
    "flex": (Kind.WORD, False),
}


def read_xmg(source: Source, options: Options, files: Files) -> TagModel:
    if options.morph and not options.lemmas:
        raise UsageError("--morph needs --lemmas")
    if options.frames and not options.lemmas:
        raise UsageError("--frames needs --lemmas")
    if options.bare_leaves not in (None, "empty", "substitute"):
        raise UsageError(f"bare leaves are empty or substitute, not {options.bare_leaves!r}")
    reader = _Reader(Document(source), substitute=options.bare_leaves == "substitute")
    grammar = reader.grammar()
    families = {group.family for group in grammar.tuples if group.family is not None}
    if options.lemmas:
        known = families | reader.families
        grammar.entries, grammar.lost_words = read_entries(options, files, known, reader.findings)
        reader.findings += (Finding("unusable", text) for text in _misfits(grammar))
    elif families:
        grammar.lacks_lexicon = True
        reader.findings.append(
            Finding("warning", "no lexicon is given, so no anchor can be filled")
        )
    hierarchy = read_hierarchy(files.read(options.hierarchy)) if options.hierarchy else Hierarchy()
    if options.frames or any(group.frame for group in grammar.tuples):
        grammar.hierarchy = hierarchy
    if grammar.hierarchy and not options.frames and any(e.semantic_class for e in grammar.entries):
        grammar.notices += ("the trees have frames, but the lemmas have none without --frames",)
    has_bare_leaves = any(finding.kind == "bare leaf" for finding in reader.findings)
    grammar.doubts_bare_leaves = options.bare_leaves is None and has_bare_leaves
    grammar.findings = reader.findings
    return TagModel(grammar, source.name, options.rank).started(options.start)


def _misfits(grammar: TreeGrammar) -> list[str]:
    """Lemmas that name a category or a node which no tree of their family has."""
    offered: dict[str | None, set[tuple[str, frozenset[str]]]] = defaultdict(set)
    for group in grammar.tuples:
        names = frozenset(node.name for tree in group.trees for _, node in tree.root.walk())
        for _, anchor in group.head.nodes(Kind.ANCHOR):
            offered[group.family].add((anchor.label, names | set(NAMES_OF_THE_ANCHOR)))
    found = []
    for entry in grammar.entries:
        wanted = {e.node for e in entry.equations} | {name for name, _ in entry.coanchors}
        fitting = [names for label, names in offered[entry.family] if entry.category in ("", label)]
        if not any(wanted <= names for names in fitting):
            lack = (
                f"the nodes {', '.join(sorted(wanted))}"
                if fitting
                else f"the anchor {entry.category}"
            )
            found.append(f"the lemma {entry.lemma}: no tree of {entry.family} has {lack}")
    return list(dict.fromkeys(found))


class _Reader:
    def __init__(self, document: Document, substitute: bool) -> None:
        self.findings: list[Finding] = []
        self.families: set[str] = set()
        self._document = document
        self._substitute = substitute
        self._first_fault: tuple[Element, str] | None = None

    def grammar(self) -> TreeGrammar:
        root = self._document.root
        elements = [element for element in root.children if element.tag in ("entry", "mcset")]
        if not elements:
            hint = "; a lexicon goes after --lemmas or --morph" if root.children else ""
            raise self._document.error(root, f"expected a grammar with <entry> or <mcset>{hint}")
        # XMG writes an entry for each class that has only a frame.
        treeless = (e for e in elements if (tree := e.find("tree")) and not tree.children)
        skipped = set(treeless)
        groups = [(element, self._tuple(element)) for element in elements if element not in skipped]
        lexicalised = any(group.family is not None for _, group in groups)
        tuples = [group for element, group in groups if self._usable(element, group, lexicalised)]
        names = Counter(tree.name for _, group in groups for tree in group.trees)
        self.findings += [
            Finding("duplicate", f"{n} trees are named {x}") for x, n in names.items() if n > 1
        ]
        grammar = TreeGrammar(tuples)
        if not grammar.initials:
            raise self._document.error(*self._first_fault or (root, "there is no initial tree"))
        return grammar

    def _tuple(self, element: Element) -> TreeTuple:
        entries = element.all("entry") if element.tag == "mcset" else [element]
        if not entries:
            raise self._document.error(element, "this <mcset> has no <entry>")
        head = next((e for e in entries if e.attributes.get("type") == "anc"), entries[0])
        trees = [self._tree(head)]
        for entry in entries:
            if entry is not head:
                trees.append(self._tree(entry)._replace(semantics=()))
                if not trees[-1].is_auxiliary:
                    message = f"{trees[-1].name} has no foot, but an argument must be auxiliary"
                    raise self._document.error(entry, message)
        anchored = bool(trees[0].nodes(Kind.ANCHOR))
        if len(trees) > 1 and not anchored and not trees[0].words():
            message = f"{trees[0].name} is the head of a tuple, so it must have a word"
            raise self._document.error(head, message)
        named = head.find("family")
        family = named.text.strip() if named else ""
        self.families.add(family)
        interface = head.find("interface", "fs")
        features = read_value(self._document, interface) if interface else NO_FEATURES
        frames = list(filter(None, (read_frame(self._document, entry) for entry in entries)))
        roots = tuple(root for frame in frames for root in frame.roots)
        frame = Frame(roots, tuple(relation for part in frames for relation in part.relations))
        classes = frozenset(element.text.strip() for element in head.descendants("class"))
        return TreeTuple(
            tuple(trees), family if anchored else None, features, frame if frames else None, classes
        )

    def _usable(self, element: Element, group: TreeTuple, lexicalised: bool) -> bool:
        """Real grammars hold a few broken trees, which are reported and left out."""
        fault = _fault(group, lexicalised)
        if fault:
            self.findings.append(finding_at("unusable", Place(element.line), fault))
            self._first_fault = self._first_fault or (element, fault)
        return not fault

    def _tree(self, entry: Element) -> ElementaryTree:
        document = self._document
        element, root = entry.find("tree"), entry.find("tree", "node")
        if element is None or root is None:
            raise document.error(entry, "this <entry> has no <tree> with a <node>")
        name = element.attributes.get("id") or entry.attributes.get("name") or f"line{entry.line}"
        semantics = entry.find("semantics")
        literals = tuple(map(self._literal, semantics.all("literal") if semantics else ()))
        odd: dict[str, list[str]] = defaultdict(list)
        tree = ElementaryTree(name, self._node(root, (), odd), literals, None, Place(entry.line))
        for kind, nodes in odd.items():
            text = f"{name} (line {entry.line}): {', '.join(nodes)}"
            self.findings.append(Finding(kind, text, Place(entry.line)))
        return tree

    def _literal(self, element: Element) -> Literal:
        def values(tag: str) -> list[Value]:
            return [
                read_value(self._document, c.children[0]) for c in element.all(tag) if c.children
            ]

        if not values("predicate"):
            raise self._document.error(element, "this <literal> has no <predicate>")
        return Literal(
            values("predicate")[0], tuple(values("arg")), next(iter(values("label")), None)
        )

    def _node(self, element: Element, address: tuple[int, ...], odd: dict[str, list[str]]) -> Node:
        if len(address) >= DEEPEST_TREE:
            raise self._document.error(element, TOO_DEEP)
        if (written := element.attributes.get("type") or "std") not in _TYPES:
            self.findings.append(
                warning(Place(element.line), f"the node type {written} is read as std")
            )
        kind, adjoinable = _TYPES.get(written, _TYPES["std"])
        common = dict(read_structure(self._document, element.find("narg", "fs")).features)
        sides = [common.pop(side, NO_FEATURES) for side in ("top", "bot")]
        top, bot = (_with_defaults(side, common) for side in sides)
        label = _constant("cat", common, top, bot)
        name = element.attributes.get("name", "")
        below = element.all("node")
        if kind is Kind.WORD:
            word = _constant("lex", common, top, bot) or label
            return Node(kind, word, name=name)
        if kind is Kind.SUBSTITUTION and (word := _constant(LEMANCHOR, common, top)):
            return with_word(Node(kind, label, (), top, bot, name=name), word)
        if kind is Kind.INNER and not below:
            odd["bare leaf"].append(f"{label or 'a node'} at {gorn(address)}")
            if self._substitute and label:
                kind, adjoinable = Kind.SUBSTITUTION, False
        elif kind is not Kind.INNER and below:
            odd["warning"].append(
                f"the children of the {kind.value} node {gorn(address)} are ignored"
            )
            below = []
        children = tuple(self._node(c, (*address, n), odd) for n, c in enumerate(below, 1))
        return Node(
            kind, label, children, top, bot, None if adjoinable else frozenset(), False, name
        )


def _fault(group: TreeTuple, lexicalised: bool) -> str | None:
    for tree in group.trees:
        anchors = len(tree.nodes(Kind.ANCHOR))
        if fault := tree.foot_fault():
            return fault
        if anchors > (tree is group.head):
            return f"{tree.name} has {anchors} anchors, but a word fills only one, in the head"
        if tree.root.kind is Kind.WORD:
            return f"{tree.name} is a word with no node above it"
        for address, node in tree.root.walk():
            if not node.label and (node.children or node.kind not in (Kind.INNER, Kind.WORD)):
                return f"node {gorn(address)} of {tree.name} has no category"
    if lexicalised and group.family is None:
        return f"{group.head.name} has no anchor, so no word selects it"
    try:
        TupleInstance(group)
    except ClashError as clash:
        return f"{group.head.name} contradicts itself: {clash}"
    return None


def _pairs(side: Value) -> dict[str, Value]:
    inner = side.value if isinstance(side, Tagged) else side
    return dict(inner.features) if isinstance(inner, Struct) else {}


def _with_defaults(side: Value, common: dict[str, Value]) -> Value:
    """A feature outside top and bot goes into both, unless that side has its own value."""
    if not common:
        return side
    merged = Struct(tuple((common | _pairs(side)).items()))
    variable = side.var if isinstance(side, Tagged) else side
    return Tagged(variable, merged) if isinstance(variable, Var) else merged


def _constant(name: str, common: dict[str, Value], *sides: Value) -> str:
    """Of a disjunction, the first member, as TuLiPA has it."""
    for features in (common, *map(_pairs, sides)):
        value = features.get(name)
        value = value.value if isinstance(value, Tagged) else value
        if isinstance(value, str | OneOf):
            return value if isinstance(value, str) else value.atoms[0]
    return ""
