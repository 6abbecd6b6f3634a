"""Normal forms as a semanticist writes them, and the sentences that a string term stands for."""

import re
from collections.abc import Iterator, Mapping
from itertools import permutations, product

from horngram.core.semantics.lambdas import (
    Abstraction,
    Application,
    Constant,
    Lambda,
    Name,
    Operation,
    constants,
    parts,
    with_parts,
)
from horngram.core.semantics.normalization import FIRST, FREE, PAIR, SECOND, THEN, WORD, hint
from horngram.core.tables import fresh_name

CONNECTIVES = {"⇔": 1, "⇒": 2, "∨": 3, "∧": 4}
QUANTIFIERS = ("∃", "∃!", "∀")
NOT = "¬"
_NEGATION, _APPLICATION, _ATOM = 5, 6, 7


def spine(term: Lambda) -> tuple[Lambda, list[Lambda]]:
    arguments = []
    while isinstance(term, Application):
        arguments.append(term.argument)
        term = term.function
    return term, arguments[::-1]


def readable_names(term: Lambda) -> Lambda:
    """Each binder gets a name of its own: the author's, with a number if that is taken."""
    taken = set(constants(term))

    def renamed(node: Lambda, names: Mapping[str, str]) -> Lambda:
        if isinstance(node, Abstraction):
            stem = re.sub(r"\d+$", "", hint(node.variable))
            name = fresh_name(stem, taken, str)
            return Abstraction(name, renamed(node.body, {**names, node.variable: name}))
        if isinstance(node, Name):
            return Name(names.get(node.name, node.name))
        return with_parts(node, [renamed(part, names) for part in parts(node)])

    return renamed(term, {})


def term_text(term: Lambda) -> str:
    return _text(readable_names(term), 0, is_last=True)


def _text(term: Lambda, least: int, is_last: bool) -> str:
    """A binder reaches as far right as it can, so it needs no brackets where nothing follows."""
    head, arguments = spine(term)
    symbol = head.text if isinstance(head, Constant) else ""
    binder = arguments[0] if symbol in QUANTIFIERS and len(arguments) == 1 else term
    if isinstance(binder, Abstraction):
        text = f"{symbol or 'λ'}{binder.variable}. {_text(binder.body, 0, True)}"
        return text if is_last and least <= _NEGATION else f"({text})"
    if symbol in CONNECTIVES and len(arguments) == 2:
        level = CONNECTIVES[symbol]
        right = _text(arguments[1], level, is_last or level < least)
        text = f"{_text(arguments[0], level + 1, False)} {symbol} {right}"
    elif symbol == NOT and len(arguments) == 1:
        level, text = _NEGATION, NOT + _text(arguments[0], _NEGATION, is_last or least > _NEGATION)
    elif arguments:
        level, text = _APPLICATION, " ".join(_text(t, _ATOM, False) for t in (head, *arguments))
    else:
        return _atom(term)
    return text if level >= least else f"({text})"


def _atom(term: Lambda) -> str:
    if not isinstance(term, Operation):
        return str(term[0])
    texts = [
        _text(operand, 0 if term.operator == PAIR else _ATOM, True) for operand in term.operands
    ]
    if term.operator == WORD:
        return f'"{texts[0]}"'
    if term.operator in (FIRST, SECOND):
        return texts[0] + term.operator
    joint = ", " if term.operator == PAIR else f" {term.operator} "
    return f"({joint.join(texts)})" if texts else "ε"


def spellings(term: Lambda) -> Iterator[tuple[str, ...]]:
    """With repeats, where two orders of an & read alike."""
    assert isinstance(term, Operation)
    if term.operator == WORD:
        yield (str(term.operands[0][0]),)
        return
    assert term.operator in (THEN, FREE)
    members = [list(dict.fromkeys(spellings(operand))) for operand in term.operands]
    for order in permutations(members) if term.operator == FREE else [tuple(members)]:
        yield from (tuple(word for piece in pieces for word in piece) for pieces in product(*order))
