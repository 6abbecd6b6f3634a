"""The rule instances that one sentence allows: typed rules with values for their variables.

A nonterminal has *ports*, the places where strings pass between a rule and its children. A port is
*rigid* if the order of its words is settled, and *open* if it holds members of a free composition
(`&`) that some rule further up will *seal*, by putting them in an order. The value of a rigid port
is a *content*, the number of a string of words in the sentence. The value of an open port is the
*bag* that its members end up in: the number of that sealed stretch. An *item* is a nonterminal with
a value for each port. It does not say what a bag holds, so items stay polynomially many; flow.py
later makes the *blocks* that rules put into each bag add up to the bag's words.

With `S(X & c) -> A(X). A(a & b).` and "b c a", the whole sentence is the one bag, 0:

    top = content "b c a"   a rule that is added above S seals bag 0, and has the child S = bag 0
    S = bag 0               puts the block "c" into bag 0, and has the child A = bag 0
    A = bag 0               puts the blocks "a" and "b" into bag 0

clingo's grounder finds the instances. Contents are known from below and bags from above, or the
reverse for the ports of a context's arguments. So each rule is written with the magic-set
transformation. For nonterminal 3 and rule 7, the atoms are:

    c3(...)   the item is called for, with the values that come from above
    i3(...)   the item is derived
    u3(...)   the item is useful: it takes part in deriving the whole sentence
    f7(...)   an instance of the rule is found

They use the tables of candidates.py, in which a symbol is the number of a term: value(Symbol,
Content), join(Symbol, Left, Right, Whole), seal(Symbol, Bag, Content) and block(Bag, Content).
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from horngram.engine import asp
from horngram.formalisms.commutative.algebra import Port
from horngram.formalisms.commutative.clingo_route.candidates import Candidates
from horngram.formalisms.commutative.grammar import HEAD
from horngram.formalisms.commutative.lowering.semantic_types import (
    Expression,
    Hole,
    Join,
    Seal,
    Sort,
    Typed,
    TypedGrammar,
    TypedRule,
    Union,
    Words,
    sort_of,
)
from horngram.formalisms.commutative.lowering.symbols import Symbols

Item: TypeAlias = tuple[int, ...]
"""A nonterminal's number, and then a value for each port that is not empty."""


class RuleInstance(NamedTuple):
    rule: int
    head: Item
    children: tuple[Item, ...]
    """Those that are not empty."""
    blocks: tuple[tuple[int, int], ...]
    """The bag and the content of each block that it puts in."""
    seals: tuple[int, ...]
    """The bags that it seals."""


def instance_rules(grammar: TypedGrammar, symbols: Symbols) -> str:
    rules = (
        _RuleWriter(grammar, symbols, n).text()
        for n, rule in enumerate(grammar.rules)
        if rule.wires
    )
    return "".join(["#show.\n", *rules, f"c{grammar.goal}.\n"])


def rule_instances(rules: str, goal: Item, candidates: Candidates) -> list[RuleInstance]:
    program = f"{rules}{candidates.facts()}u{goal[0]}({goal[1]}).\n"
    rows = sorted(asp.model(program, "applying rules") or ())
    return [
        RuleInstance(
            rule, tuple(head), tuple(map(tuple, children)), tuple(map(tuple, blocks)), tuple(seals)
        )
        for rule, head, children, blocks, seals in rows
    ]


def _ports(nonterminal: Typed) -> Iterator[tuple[int, bool]]:
    """Each port that is not empty, and whether its value comes from outside."""
    yield from ((n, sort is Sort.RIGID) for n, sort in nonterminal.inputs if sort is not Sort.EMPTY)
    yield from ((n, sort is Sort.OPEN) for n, sort in nonterminal.outputs if sort is not Sort.EMPTY)


class _RuleWriter:
    """Writes one typed rule in ASP. Each port, and each part of a rigid term, gets a variable.

    A rule's *wires* are the terms that it sends to ports; a rule without any derives only ε.
    """

    def __init__(self, grammar: TypedGrammar, symbols: Symbols, number: int) -> None:
        self._grammar = grammar
        self._symbols = symbols
        self._number = number
        self._rule: TypedRule = grammar.rules[number]
        self._definitions: dict[str, tuple[str, tuple[str, ...]]] = {}
        """For a variable: the atom that binds it, and the variables that this atom needs."""
        self._domains: dict[str, str] = {}
        """For a variable that a child binds: the atom that guesses it, if it is needed sooner."""
        self._at: dict[Port, str] = {}
        """The variable for each port of the head and of the children."""
        self._blocks: list[tuple[str, str]] = []
        self._seals: dict[int, str] = {}
        for port, wire in self._rule.wires.items():
            if sort_of(wire) is Sort.RIGID:
                self._at[port] = self._content(wire)
            else:
                bag = self._at[port] = self._variable()
                self._domains[bag] = f"seal(_,{bag},_)"
                self._add_members(wire, bag)

    def text(self) -> str:
        """Calls the children one by one, first the one for which the least has to be guessed."""
        rule = self._rule
        live = [
            n
            for n, child in enumerate(rule.children)
            if not self._grammar.nonterminals[child].is_empty
        ]
        body, known = [self._atom("c", HEAD)], set(self._values(HEAD, only_given=True))
        lines, remaining = [], list(live)
        while remaining:
            child = min(remaining, key=lambda n: self._guesses(n, known))
            remaining.remove(child)
            needed = self._binding(self._values(child, only_given=True), set(known))
            lines.append(f"{self._atom('c', child)} :- {', '.join([*body, *needed])}.")
            # A guess serves only the call; from then on the derived child binds its variable.
            body += (
                *(atom for atom in needed if atom not in self._domains.values()),
                self._atom("i", child),
            )
            known.update(self._values(child))
        body += (atom for atom, _ in self._definitions.values())
        body += (f"block({bag},{content})" for bag, content in self._blocks)
        variables = dict.fromkeys(
            [*self._at.values(), *self._seals.values(), *(v for b in self._blocks for v in b)]
        )
        applied = f"f{self._number}({','.join(variables)})"
        useful = f"{applied}, {self._atom('u', HEAD)}"
        shown = (
            self._item(HEAD),
            _tuple([self._item(child) for child in live]),
            _tuple([_tuple(list(block)) for block in self._blocks]),
            _tuple([self._seals[n] for n in sorted(self._seals)]),
        )
        lines.append(f"{applied} :- {', '.join(dict.fromkeys(body))}.")
        lines.append(f"{self._atom('i', HEAD)} :- {applied}.")
        lines += (f"{self._atom('u', child)} :- {useful}." for child in live)
        lines.append(f"#show ({self._number},{','.join(shown)}) : {useful}.\n")
        return "\n".join(lines)

    def _variable(self) -> str:
        return f"V{len(self._definitions) + len(self._domains)}"

    def _content(self, expression: Expression) -> str:
        """The variable for what a rigid term spells."""
        symbols = self._symbols
        if isinstance(expression, Join):
            *others, last = expression.parts
            symbol, right = symbols.of(last, self._rule), self._content(last)
            for part in reversed(others):
                symbol = symbols.pair(True, symbols.of(part, self._rule), symbol)
                left = self._content(part)
                whole = self._variable()
                self._definitions[whole] = (f"join({symbol},{left},{right},{whole})", (left, right))
                right = whole
            return right
        symbol, variable = symbols.of(expression, self._rule), self._variable()
        if isinstance(expression, Words):
            self._definitions[variable] = (f"value({symbol},{variable})", ())
        elif isinstance(expression, Seal):
            bag = self._seals[expression.number] = f"B{expression.number}"
            self._definitions[variable] = self._definitions[bag] = (
                f"seal({symbol},{bag},{variable})",
                (),
            )
            self._add_members(expression.bag, bag)
        elif isinstance(expression, Hole):
            self._at[expression.port] = variable
            self._domains[variable] = f"value({symbol},{variable})"
        return variable

    def _add_members(self, expression: Expression, bag: str) -> None:
        """Sends the members of an open term to `bag`: a port as itself, the others as blocks."""
        if isinstance(expression, Union):
            for member in expression.members:
                self._add_members(member, bag)
        elif isinstance(expression, Hole) and expression.sort is Sort.OPEN:
            self._at[expression.port] = bag
        else:
            self._blocks.append((bag, self._content(expression)))

    def _binding(self, variables: list[str], known: set[str]) -> list[str]:
        """The atoms that give values to these variables, which then count as `known`."""
        atoms = []
        while variables:
            variable = variables.pop()
            if variable not in known:
                known.add(variable)
                atom, needs = self._definitions.get(variable) or (self._domains[variable], ())
                atoms.append(atom)
                variables += needs
        return atoms

    def _guesses(self, child: int, known: set[str]) -> int:
        atoms = self._binding(self._values(child, only_given=True), set(known))
        return len(set(atoms) & set(self._domains.values()))

    def _nonterminal(self, owner: int) -> int:
        return self._rule.head if owner == HEAD else self._rule.children[owner]

    def _values(self, owner: int, only_given: bool = False) -> list[str]:
        """The variables of a nonterminal's ports, or of those whose values come from above."""
        ports = _ports(self._grammar.nonterminals[self._nonterminal(owner)])
        return [self._at[owner, number] for number, given in ports if given or not only_given]

    def _atom(self, name: str, owner: int) -> str:
        """An item that is called for (c), derived (i) or useful (u)."""
        values = self._values(owner, only_given=name == "c")
        return f"{name}{self._nonterminal(owner)}" + (f"({','.join(values)})" if values else "")

    def _item(self, owner: int) -> str:
        return _tuple([str(self._nonterminal(owner)), *self._values(owner)])


def _tuple(parts: list[str]) -> str:
    return f"({''.join(f'{part},' for part in parts)})"
