"""XMG's <fs>, <sym> and <vAlt>."""

from horngram.core.grammar import features
from horngram.core.grammar.features import NO_FEATURES, OneOf, Struct, Tagged, Value, Var
from horngram.formats.xmg.xml_tree import Document, Element


def read_value(document: Document, element: Element, scope: str = "", depth: int = 0) -> Value:
    """Variables and corefs share one name space; `scope` keeps those of two files apart."""
    attributes = element.attributes
    if element.tag == "sym":
        if "varname" in attributes and "value" not in attributes:
            return Var(scope + attributes["varname"])
        return document.attribute(element, "value")
    value: Value | None
    if element.tag == "vAlt":
        atoms = sorted({document.attribute(sym, "value") for sym in element.all("sym")})
        # An empty one refers to the disjunction that is spelled out elsewhere.
        value = (OneOf(tuple(atoms)) if len(atoms) > 1 else atoms[0]) if atoms else None
    elif element.tag == "fs":
        value = read_structure(document, element, scope, depth + 1) if element.children else None
    else:
        raise document.error(element, f"expected <sym>, <vAlt> or <fs>, but found <{element.tag}>")
    name = attributes.get("coref") or attributes.get("varname")
    if name is None:
        return Var(f"{scope}#{element.line}:{element.column}") if value is None else value
    return Var(scope + name) if value is None else Tagged(Var(scope + name), value)


def read_structure(
    document: Document, element: Element | None, scope: str = "", depth: int = 0
) -> Struct:
    """The <f> children of an element. Of two with one name, the first wins."""
    if element is None:
        return NO_FEATURES
    if depth > features.DEEPEST:
        raise document.error(element, features.TOO_DEEP)
    pairs: dict[str, Value] = {}
    for feature in element.children:
        if feature.tag == "f":
            name = document.attribute(feature, "name")
            if not feature.children:
                raise document.error(feature, f"the feature {name} has no value")
            pairs.setdefault(name, read_value(document, feature.children[0], scope, depth))
    return Struct(tuple(pairs.items()))
