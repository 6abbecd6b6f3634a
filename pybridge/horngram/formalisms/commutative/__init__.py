"""Commutative grammars, after chapter 5 of Kirman's thesis.

`reader` reads a grammar, and `lowering` turns its lambda terms into typed first-order rules. These
are decided in Prolog or by clingo (`prolog_route`, `clingo_route`), and `read_back` checks the
witness against the grammar as written. This is the one formalism that does not go through the core.
"""

from horngram.formalisms.format import HEAD, Format

FORMAT = Format(
    "cg",
    "formalisms.commutative.reader:read_commutative",
    r"(?!)",
    category=HEAD,
)
