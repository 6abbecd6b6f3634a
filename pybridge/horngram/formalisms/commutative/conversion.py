"""A grammar without free composition as a simple RCG, and as an ACG (section 5.3.2).

A context is cut at its holes, and each piece is an argument. A nonterminal is split by its *shape*,
the order of the holes in each of its outputs.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import count, product
from typing import TypeAlias

from horngram.core.errors import UsageError
from horngram.core.grammar.features import NO_FEATURES
from horngram.core.grammar.rcg import Argument, Call, Clause, Rcg, Symbol
from horngram.core.walk import preorder
from horngram.formalisms.commutative.algebra import Kind, Term, compose, hole, word
from horngram.formalisms.commutative.grammar import HEAD, Rule, Value, rule_value
from horngram.formalisms.commutative.lowering.restriction import Restriction
from horngram.formalisms.commutative.lowering.specialization import check_size
from horngram.formalisms.shared.acg_text import acg_text
from horngram.formalisms.shared.rcg_text import rcg_text

_Shape: TypeAlias = tuple[tuple[int, tuple[int, ...]], ...]
_VARIABLE = "\t"
"""With a number, a word that stands for a variable."""


def ordered_text(restriction: Restriction, form: str) -> str:
    grammar = restriction.grammar
    for written in grammar.rules:
        terms = (t for wire in written.rule.wires.values() for t in preorder(wire, Term.operands))
        if any(term.kind is Kind.BAG for term in terms):
            raise UsageError(f"only a grammar without & converts to {form}; see {written.place}")
    # An RCG has the features as written, unless erasing has to be compiled away with them.
    keeps_features = form == "rcg" and not grammar.erasing and not grammar.root.features
    rules = [w.rule for w in grammar.rules] if keeps_features else restriction.whole.rules
    names: dict[tuple[Hashable, _Shape], str] = {}
    roots: list[Hashable] = [grammar.start] if keeps_features else [*restriction.whole.starts]
    taken = Counter({grammar.start: int(len(roots) > 1)})

    def name(nonterminal: Hashable, shape: _Shape) -> str:
        if (nonterminal, shape) not in names:
            stem = str(nonterminal)
            if isinstance(nonterminal, int):
                stem = str(restriction.whole.variants[nonterminal].name)
            numbered = (f"{stem}_{n}" for n in count(taken[stem]))
            fresh = (text for text in numbered if text not in grammar.types and not taken[text])
            names[nonterminal, shape] = text = next(fresh) if taken[stem] else stem
            taken.update({stem, text})
        return names[nonterminal, shape]

    starts = [name(root, ((0, ()),)) for root in roots]
    clauses = [
        Clause(Call(grammar.start, ((0,),)), (Call(start, ((0,),)),))
        for start in starts
        if start != grammar.start
    ]
    for rule, shapes, shape, arguments in _shaped(rules):
        written = grammar.rules[rule.origin or 0]
        structs = written.features if keeps_features else [NO_FEATURES] * len(written.features)
        numbers = count()
        body = tuple(
            Call(name(child, s), tuple((next(numbers),) for _, h in s for _ in (0, *h)), features)
            for child, s, features in zip(rule.children, shapes, structs[1:], strict=True)
        )
        head = Call(name(rule.head, shape), arguments, structs[0])
        clauses.append(Clause(head, body, weight=written.weight))
    if not any(clause.head.predicate == grammar.start for clause in clauses):
        clauses.append(Clause(Call(grammar.start, ((0,),)), (Call(grammar.start, ((0,),)),)))
    rcg = Rcg(tuple(clauses), (grammar.start,))
    return rcg_text(rcg, grammar.start) if form == "rcg" else acg_text(rcg, "text")


def _shaped(
    rules: Sequence[Rule],
) -> Iterator[tuple[Rule, tuple[_Shape, ...], _Shape, tuple[Argument, ...]]]:
    """Each rule with each choice of shapes for its children, and its head's shape and arguments."""
    shapes: dict[Hashable, dict[_Shape, None]] = defaultdict(dict)
    done: dict[tuple[int, tuple[_Shape, ...]], tuple[_Shape, tuple[Argument, ...]]] = {}
    before = None
    while before != len(done):
        before = len(done)
        for number, rule in enumerate(rules):
            for choice in list(product(*(shapes[child] for child in rule.children))):
                if (number, choice) not in done:
                    numbers = count()
                    value = rule_value(rule, [_stand_in(shape, numbers) for shape in choice])
                    shape = tuple((n, tuple(port for _, port in term.holes)) for n, term in value)
                    arguments = tuple(piece for _, term in value for piece in _pieces(term))
                    done[number, choice] = shape, arguments
                    shapes[rule.head][shape] = None
            check_size(len(done))
    return ((rules[number], choice, *done[number, choice]) for number, choice in sorted(done))


def _stand_in(shape: _Shape, numbers: Iterator[int]) -> Value:
    def term(ports: tuple[int, ...]) -> Term:
        parts = [word(f"{_VARIABLE}{next(numbers)}")]
        for port in ports:
            parts += [hole((HEAD, port)), word(f"{_VARIABLE}{next(numbers)}")]
        return compose(Kind.SEQUENCE, parts)

    return tuple((output, term(ports)) for output, ports in shape)


def _pieces(term: Term) -> list[Argument]:
    pieces: list[list[Symbol]] = [[]]
    for part in term.parts or [term]:
        if part.kind is Kind.HOLE:
            pieces.append([])
        elif part.kind is Kind.WORD:
            pieces[-1].append(int(part.word) if part.word[0] == _VARIABLE else part.word)
    return list(map(tuple, pieces))
