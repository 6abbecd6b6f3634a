"""One given structure: whether it is valid, and its realizations, straight from the definitions."""

from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import product, takewhile
from operator import eq

from horngram.core.errors import LimitError
from horngram.core.semantics.lambdas import Lambda
from horngram.core.semantics.normalization import nameless, normal_form
from horngram.core.text.wording import quoted
from horngram.formalisms.logical.grammar import Child, Entry, LogicalGrammar, Option, Rule
from horngram.formalisms.logical.logic.formulas import ABSENT, Formula
from horngram.formalisms.logical.logic.paths import climbed, is_complete, whole
from horngram.formalisms.logical.structures import Structure

Address = tuple[str, ...]
Places = Mapping[str, Address]
Terms = dict[object, Lambda]
_MOST_WORDS_SHOWN = 4
_MOST_ROUNDS = 50


class Evaluation:
    def __init__(self, grammar: LogicalGrammar, structure: Structure) -> None:
        self._grammar = grammar
        self._nodes: dict[Address, Structure | None] = {}
        agenda: list[tuple[Address, Structure | None]] = [((), structure)]
        for address, node in agenda:
            self._nodes[address] = node
            if node and not isinstance(node.label, Entry):
                children = dict(node.children)
                agenda += [((*address, edge), children.get(edge)) for edge in grammar.edges]
        self._truths: dict[object, bool] = {}
        self._rules = self._applicable(checked=False)

    def holds(self, formula: Formula, places: Places) -> bool:
        kind, variables = formula.kind, formula.variables
        if kind == "and":
            return all(self.holds(part, places) for part in formula.parts)
        if kind == "not":
            return not self.holds(formula.parts[0], places)
        if kind == "exists":
            key = (formula, *[places[name] for name in formula.free])
            if key not in self._truths:
                extended = ({**places, variables[0]: address} for address in self._nodes)
                self._truths[key] = any(self.holds(formula.parts[0], scope) for scope in extended)
            return self._truths[key]
        ends = [places[name] for name in variables]
        if kind == "meet":
            above = sum(1 for _ in takewhile(bool, map(eq, *ends)))
            pairs = zip(formula.detail, ends, strict=True)
            return all(
                is_complete(reduce(climbed, end[above:][::-1], whole(p))) for p, end in pairs
            )
        return ends[0] == ends[1] if kind == "same" else self._has(ends[0], formula.detail)

    def fault(self) -> str | None:
        """Why the structure is not valid."""
        start = self._grammar.start
        if not any(rule.head == start for rule in self._rules[()]):
            for address, node in reversed(self._nodes.items()):
                if node and not isinstance(node.label, Entry) and not self._rules[address]:
                    return f"no rule builds the node at {_shown(address)}{self._misfit(address)}"
            return f"it is no {start}"
        valid = self._applicable(checked=True)
        if any(rule.head == start for rule in valid[()]):
            return None
        here: Address = ()
        symbol = start
        while True:  # The first rule for a symbol never leads back to it.
            rule = next(r for r in self._rules[here] if r.head == symbol)
            lacking = [c for c in rule.children if not self._fits(c, here, valid)]
            if not lacking:
                return self._violation(rule, here)
            here, symbol = _below(here, lacking[0]), lacking[0].symbol

    def realizations(self, linearization: str) -> list[Lambda]:
        valid = self._applicable(checked=True)
        used: set[tuple[Address, str]] = {((), self._grammar.start)}
        for address in self._nodes:
            for rule in valid[address][::-1] * sum([1, *(r.is_chain for r in valid[address])]):
                if (address, rule.head) in used:
                    used.update((_below(address, child), child.symbol) for child in rule.children)
        found: dict[tuple[Address, str], Terms] = {}
        for address, node in reversed(self._nodes.items()):
            leaf = node.label if node else None
            options = leaf.options if isinstance(leaf, Entry) else self._grammar.absent
            terms = {nameless(t): t for t in (normal_form(o.term) for o in options[linearization])}
            found[address, ""] = terms
            rules = [rule for rule in valid[address] if (address, rule.head) in used]
            # Rules that build no node may feed each other, so they run until nothing is new.
            for _ in range(_MOST_ROUNDS + len(rules)):
                is_new = False
                for rule in rules:
                    results = found.setdefault((address, rule.head), {})
                    for option in rule.options[linearization]:
                        for term in list(self._realized(rule, option, address, found, used)):
                            is_new |= (key := nameless(term)) not in results
                            results.setdefault(key, term)
                rules = [rule for rule in rules if rule.is_chain]
                if not is_new:
                    break
            else:
                raise LimitError("gave up: a cycle of rules gives ever more realizations")
        return list(found.get(((), self._grammar.start), {}).values())

    def _realized(
        self,
        rule: Rule,
        option: Option,
        address: Address,
        found: dict[tuple[Address, str], Terms],
        used: set[tuple[Address, str]],
    ) -> Iterator[Lambda]:
        def terms(at: Address, symbol: str) -> list[Lambda]:
            is_built = symbol in self._grammar.nonterminals
            return list(found.get((at, symbol if is_built else ""), {}).values())

        def of_child(at: Address, child: Child) -> list[Lambda]:
            if self._nodes[at] or not child.optional:
                return terms(at, child.symbol)
            return terms(at, "") + terms(at, child.symbol) * (
                child.symbol in self._grammar.nonterminals
            )

        def requested(at: Address) -> list[Lambda]:
            return [term for child in self._as_children(at, used) for term in of_child(at, child)]

        places = _places(rule, address)
        if not all(self.holds(condition, places) for condition in option.conditions):
            return
        choices = [
            [{c.variable: t} for t in of_child(_below(address, c), c)] for c in rule.children
        ]
        for names, formula in option.requests:
            below = [a for a in self._nodes if a[: len(address)] == address and a != address]
            choices.append(
                [
                    dict(zip(names, chosen, strict=True))
                    for nodes in product(below, repeat=len(names))
                    if self.holds(formula, {**places, **dict(zip(names, nodes, strict=True))})
                    for chosen in product(*map(requested, nodes))
                ]
            )
        for given in product(*choices):
            yield normal_form(option.term, {name: t for part in given for name, t in part.items()})

    def _as_children(self, address: Address, used: set[tuple[Address, str]]) -> list[Child]:
        """What the node is to its parent."""
        rules = (rule for rule in self._rules[address[:-1]] if (address[:-1], rule.head) in used)
        return [c for rule in rules for c in rule.children if c.edge == address[-1]]

    def _applicable(self, checked: bool) -> dict[Address, list[Rule]]:
        """The rules that build each node; if `checked`, in a valid derivation."""
        found: dict[Address, list[Rule]] = {}
        for address, node in reversed(self._nodes.items()):
            found[address] = []
            rules, before = [rule for rule in self._grammar.rules if node or rule.is_chain], None
            while before != len(found[address]):
                before = len(found[address])
                for rule in rules:
                    fits = self._builds(rule, address, found)
                    if fits and not (checked and self._violation(rule, address)):
                        found[address].append(rule)
                rules = [rule for rule in rules if rule.is_chain and rule not in found[address]]
        return found

    def _misfit(self, address: Address) -> str:
        """What the nearest rule lacks."""
        lacking = [
            [child for child in rule.children if not self._fits(child, address, self._rules)]
            for rule in self._grammar.rules
            if not rule.is_chain and self._is_alike(rule, address)
        ]
        if not lacking:
            return ": none has all of its edges"
        child = min(lacking, key=len)[0]
        below = _below(address, child)
        return f": expected {child.symbol}, but found {self._described(below)}"

    def _is_alike(self, rule: Rule, address: Address) -> bool:
        node, edges = self._nodes[address], {child.edge for child in rule.children}
        assert node is not None
        return node.label == rule.label and all(edge in edges for edge, _ in node.children)

    def _builds(self, rule: Rule, address: Address, found: dict[Address, list[Rule]]) -> bool:
        return (rule.is_chain or self._is_alike(rule, address)) and all(
            self._fits(c, address, found) for c in rule.children
        )

    def _fits(self, child: Child, parent: Address, found: dict[Address, list[Rule]]) -> bool:
        address = _below(parent, child)
        if self._nodes[address] is None and child.optional:
            return True
        if child.symbol in self._grammar.nonterminals:
            return any(rule.head == child.symbol for rule in found[address])
        return self._has(address, child.symbol)

    def _has(self, address: Address, name: str) -> bool:
        node = self._nodes[address]
        if node is None:
            return name == ABSENT
        return isinstance(node.label, Entry) and name in node.label.labels

    def violations(self) -> list[str]:
        """For a structure that rules build: each constraint that fails, with its nodes' words."""
        found: list[tuple[str, list[Address]]] = []
        for address in reversed(self._nodes):
            failing = [list(self._failing(rule, address)) for rule in self._rules[address]]
            failing.sort(key=len)
            found += failing[0] if failing else []
        return [f"{text} ({'; '.join(self._words(nodes)) or 'no words'})" for text, nodes in found]

    def _violation(self, rule: Rule, address: Address) -> str | None:
        return next((text for text, _ in self._failing(rule, address)), None)

    def _failing(self, rule: Rule, address: Address) -> Iterator[tuple[str, list[Address]]]:
        places = _places(rule, address)
        for formula, text, at in rule.constraints:
            if not self.holds(formula, places):
                involved = {name: place for name, place in places.items() if name in formula.free}
                nodes = ", ".join(f"{n} = {self._described(a)}" for n, a in involved.items())
                opening = f"the constraint at {self._grammar.source.place(at)} fails"
                yield f"{opening}: {text}, with {nodes or 'no nodes'}", list(involved.values())

    def _words(self, tops: list[Address]) -> list[str]:
        """The nearest ones below these nodes, with their properties."""
        entries = [
            node.label
            for address, node in self._nodes.items()
            if node and isinstance(node.label, Entry)
            if any(address[: len(top)] == top for top in tops)
        ]
        return [
            f"{quoted(entry.name)} at {self._grammar.source.place(entry.at)}"
            f" is {', '.join(sorted(entry.properties))}"
            for entry in entries[:_MOST_WORDS_SHOWN]
        ]

    def _described(self, address: Address) -> str:
        node = self._nodes[address]
        label = node.label if node else "nothing"
        what = self._grammar.entry_text(label) if isinstance(label, Entry) else label or "the node"
        return f"{what} at {_shown(address)}"


def _below(address: Address, child: Child) -> Address:
    return (*address, child.edge) if child.edge else address


def _places(rule: Rule, address: Address) -> dict[str, Address]:
    return {rule.variable: address} | {c.variable: _below(address, c) for c in rule.children}


def _shown(address: Address) -> str:
    return ".".join(address) or "the root"
