"""XMG's frames: those in an entry, the file of lemma frames, and the type hierarchy."""

from collections import defaultdict
from collections.abc import Iterator

from horngram.core.grammar import features
from horngram.core.grammar.features import Struct, Tagged, Value, Var
from horngram.core.text.source import Source
from horngram.formalisms.tag.frames.hierarchy import (
    TYPES,
    Constraint,
    Description,
    Hierarchy,
    Path,
    Types,
)
from horngram.formalisms.tag.grammar import Frame
from horngram.formats.xmg.features import read_structure, read_value
from horngram.formats.xmg.xml_tree import Document, Element

_LEMMA_SCOPE = "frame "


def read_frame(document: Document, entry: Element, scope: str = "") -> Frame | None:
    def value(element: Element, depth: int = 0) -> Value:
        if depth > features.DEEPEST:
            raise document.error(element, features.TOO_DEEP)
        if element.tag != "fs" or not element.children:
            return read_value(document, element, scope)
        types = Struct(
            tuple((name, "+") for name in sorted(_types(document, element.find("ctype"))))
        )
        pairs: dict[str, Value] = {TYPES: types}
        for feature in element.all("f"):
            name = document.attribute(feature, "name")
            if not feature.children:
                raise document.error(feature, f"the attribute {name} has no value")
            inner = value(feature.children[0], depth + 1)
            pairs[name] = Tagged(pairs[name], inner) if name in pairs else inner
        node = Struct(tuple(pairs.items()))
        coref = element.attributes.get("coref")
        return node if coref is None else Tagged(Var(scope + coref), node)

    if not (element := entry.find("frame")) or not element.children:
        return None
    frame = Frame(
        tuple(value(child) for child in element.children if child.tag != "relation"),
        tuple(
            (document.attribute(relation, "name"), tuple(map(value, relation.children)))
            for relation in element.all("relation")
        ),
    )
    bindings: features.Bindings = {}
    try:
        for root in frame.roots:
            features.instantiate(root, bindings)
    except features.ClashError as clash:
        raise document.error(element, f"this frame contradicts itself: {clash}") from None
    return frame


def read_lemma_frames(source: Source) -> dict[str, list[tuple[Struct, Frame | None]]]:
    """For each family, the interface and the frame of each entry."""
    document, found = Document(source), defaultdict(list)
    for entry in document.root.all("entry"):
        family = entry.find("family")
        interface = read_structure(document, entry.find("interface", "fs"), _LEMMA_SCOPE)
        name = family.text.strip() if family else ""
        found[name].append((interface, read_frame(document, entry, _LEMMA_SCOPE)))
    if not found:
        raise document.error(document.root, "expected frames: a grammar with <entry> elements")
    return found


def read_hierarchy(source: Source) -> Hierarchy:
    document = Document(source)
    root = document.root
    listing = root if root.tag == "hierarchy" else root.find("hierarchy")
    rules = root.find("type_constraints")
    if listing is None and rules is None:
        raise document.error(root, "expected a type hierarchy: <type_info> with a <hierarchy>")
    entries = {
        _types(document, entry.find("ctype")): tuple(_demands(document, entry))
        for entry in (listing.all("entry") if listing else ())
    }
    return Hierarchy(entries, [_constraint(document, e) for e in (rules.children if rules else ())])


def _types(document: Document, element: Element | None) -> Types:
    """A name with @ is a variable, and so says nothing."""
    names = (document.attribute(e, "val") for e in (element.all("type") if element else ()))
    return frozenset(name for name in names if not name.startswith("@") and name != "true")


def _path(document: Document, element: Element) -> Path:
    return tuple(document.attribute(attribute, "val") for attribute in element.descendants("attr"))


def _demands(document: Document, entry: Element) -> Iterator[Description]:
    constraints, firsts = entry.find("constraints"), dict[str, Path]()
    if constraints and constraints.text.strip("[] \n\t"):
        message = "these constraints are plain text; compile the hierarchy with a newer XMG"
        raise document.error(constraints, message)
    for element in constraints.children if constraints else ():
        path, value = _path(document, element), element.find("val")
        name = document.attribute(value, "val") if value else "@"
        if not name.startswith("@"):
            yield Description(path, constant=name)
        first = firsts.setdefault(name, path) if name[1:] else path
        yield Description(path, _types(document, element), None if first == path else first)


def _constraint(document: Document, element: Element) -> Constraint:
    def side(part: Element) -> Iterator[Description]:
        if paths := [_path(document, path) for path in part.all("path") or part.all("attr")]:
            types = _types(document, part.find("ctype") or part)
            yield Description(paths[0], types, paths[1] if paths[1:] else None)
        elif part.all("type"):
            yield Description((), _types(document, part))
        else:
            yield from (description for inner in part.children for description in side(inner))

    if len(element.children) != 2:
        raise document.error(element, f"<{element.tag}> needs an antecedent and a consequent")
    first, second = (tuple(side(part)) for part in element.children)
    return Constraint(first, second)
