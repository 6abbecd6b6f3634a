"""Intersects the approximating grammar with the automata of its formulas, one child at a time.

The result is a plain tree grammar. Each of its items is a symbol, the automata's summary, the
shape of the realization, and the pieces that travel up to a request. Only reachable items are made.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from horngram.core.errors import LimitError
from horngram.core.semantics.lambdas import IllTypedError, Lambda
from horngram.formalisms.logical.grammar import Entry, LogicalGrammar, Option, Options, Rule
from horngram.formalisms.logical.logic.automata import FALSE, Automata
from horngram.formalisms.logical.logic.formulas import ABSENT, Formula, conjuncts
from horngram.formalisms.logical.logic.summaries import (
    NO_NAMES,
    Product,
    Stretch,
    Summary,
    undecided,
)
from horngram.formalisms.logical.lowering.inference import STRING
from horngram.formalisms.logical.lowering.refined import Fault, Outcome, Production, Refined, Trace
from horngram.formalisms.logical.lowering.shapes import Part, Shape, UnboundedError, shaped

_MOST_STEPS = 1_000_000
_MOST_THREADS = 2
_NO_SHAPE = Shape(None)


class _Thread(NamedTuple):
    """A node that a rule further up will request."""

    request: int
    state: int
    shape: Shape


class _Item(NamedTuple):
    symbol: str
    summary: Summary
    shape: Shape | None
    """None at and above a fault, which counts only if some valid structure contains it."""
    threads: tuple[_Thread, ...] = ()


class _Usage(NamedTuple):
    """What a rule's term can use of one child."""

    shape: Shape | None
    answers: tuple[tuple[int, Part], ...]
    passed: tuple[Part, ...]


class _Partial(NamedTuple):
    """One child, or the first few, as a rule sees them."""

    stretch: Stretch | None
    own: tuple[int, ...]
    """The state of each of the rule's formulas, with the rule's variables placed."""
    threads: tuple[_Thread, ...] = ()
    usages: tuple[_Usage, ...] = ()


def refine(grammar: LogicalGrammar, linearization: str | None, automata: Automata) -> Refined:
    """Without a linearization, the grammar of valid structures."""
    return _Refinement(grammar, linearization, automata).run()


class _Refinement:
    def __init__(
        self, grammar: LogicalGrammar, linearization: str | None, automata: Automata
    ) -> None:
        self._grammar, self._linearization = grammar, linearization
        self._is_string = grammar.is_string.get(linearization or "", False)
        formulas = {rule: list(dict.fromkeys(self._formulas(rule))) for rule in grammar.rules}
        self._product = Product(automata, (f for own in formulas.values() for f in own))
        self._numbers = numbers = self._product.numbers
        self._own = {rule: [numbers[f] for f in own] for rule, own in formulas.items()}
        self._required = {rule: len(_constraints(rule)) for rule in grammar.rules}
        asked = (
            r for rule in grammar.rules for o in self._options(rule.options) for r in o.requests
        )
        self._requests = {numbers[formula]: name for name, formula in asked}
        self._items: dict[_Item, int] = {}
        self._agenda: list[_Item] = []
        self._trace = Trace()
        self._partials: dict[tuple[Rule, int], dict[_Partial, int]] = defaultdict(dict)
        self._children: dict[tuple[Rule, int], dict[_Partial, int]] = defaultdict(dict)
        self._shapes: dict[object, tuple[Shape | None, Outcome]] = {}

    def run(self) -> Refined:
        grammar = self._grammar
        self._add_leaves()
        for rule in (rule for rule in grammar.rules if not rule.is_chain):
            self._add_partial(rule, 0, self._opening(rule), None)
        uses: dict[str, list[tuple[Rule, int]]] = defaultdict(list)
        for rule in grammar.rules:
            for position, child in enumerate(rule.children):
                for symbol in {child.symbol, *[ABSENT] * child.optional}:
                    uses[symbol].append((rule, position))
        for item in self._agenda:
            for rule, position in uses[item.symbol]:
                self._offer(item, rule, position)
        roots = {
            number: item.shape
            for item, number in self._items.items()
            if item.symbol == grammar.start
            and not item.threads
            and self._product.is_valid(item.summary)
        }
        refined = self._trace.refined({n: shape.size if shape else 0 for n, shape in roots.items()})
        for production in refined.productions if self._is_string else ():
            shape = roots.get(production.head)
            if shape and shape.type != STRING and production.origin:
                message = f"in {self._linearization}, a whole {grammar.start} must be a string"
                raise grammar.source.error(production.origin.at, message)
        return refined

    def _options(self, options: Options) -> list[Option]:
        return options[self._linearization] if self._linearization else []

    def _formulas(self, rule: Rule) -> Iterator[Formula]:
        yield from _constraints(rule)
        for option in self._options(rule.options):
            yield from option.conditions
            yield from (formula for _, formula in option.requests)
            yield from filter(None, [option.stray])

    def _add_leaves(self) -> None:
        grammar = self._grammar
        symbols = {c.symbol for rule in grammar.rules for c in rule.children} - grammar.nonterminals
        symbols.add(ABSENT)
        for entry in (None, *grammar.entries):
            names = entry.properties | {entry.name} if entry else frozenset([ABSENT])
            summary = Summary(names & grammar.tested, None)
            options = self._options(entry.options if entry else grammar.absent)
            results = [self._shaped(o.term, {}, entry) for o in options] or [(_NO_SHAPE, Outcome())]
            for symbol, (shape, outcome) in product(sorted(names & symbols), results):
                head = self._number(_Item(symbol, summary, shape))
                self._trace.direct.append(Production(head, entry, (), outcome))

    def _number(self, item: _Item) -> int:
        if item not in self._items:
            self._items[item] = len(self._items)
            self._agenda.append(item)
        return self._items[item]

    def _opening(self, rule: Rule) -> _Partial:
        """The node itself, and the absent leaves at the edges that the rule does not mention."""
        automata, placed = self._product.automata, frozenset([rule.variable])
        partial = _Partial(None, tuple(automata[n].node(NO_NAMES, placed) for n in self._own[rule]))
        absent = Summary(frozenset([ABSENT]) & self._grammar.tested, None)
        for edge in self._grammar.edges:
            if all(edge != child.edge for child in rule.children):
                leaf = self._product.lifted(absent, edge)
                assert leaf is not None
                own = (
                    automata[n].merged(s, leaf.blank[n])
                    for n, s in zip(self._own[rule], partial.own, strict=True)
                )
                partial = _Partial(self._product.merged(partial.stretch, leaf), tuple(own))
        return partial

    def _offer(self, item: _Item, rule: Rule, position: int) -> None:
        if rule.is_chain:
            self._rewrite(item, rule)
            return
        known = self._children[rule, position]
        for child in self._seen_from_above(item, rule, position):
            is_new = child not in known
            group = known.setdefault(child, len(self._trace.groups))
            self._trace.groups[group].append(self._items[item])
            for partial, number in list(self._partials[rule, position].items()) if is_new else ():
                self._add_partial(
                    rule, position + 1, self._joined(rule, partial, child), (number, group)
                )

    def _seen_from_above(self, item: _Item, rule: Rule, position: int) -> Iterator[_Partial]:
        """Each thread, and each that starts at this child, goes further up or ends at this rule."""
        (edge, variable, _, _), summary = rule.children[position], item.summary
        stretch = self._product.lifted(summary, edge)

        def state(number: int, *names: str, below: int | None = None) -> int:
            closed = self._product.closed(number, summary, frozenset(names), below)
            return self._product.automata[number].lifted(closed, edge)

        own = {number: state(number, variable) for number in self._own[rule]}
        if stretch is None or self._has_failed(rule, tuple(own.values())):
            return
        fates: list[list[tuple[bool, _Thread, Part] | None]] = []
        first = item.shape.size if item.shape else 0
        starting = [(n, None, item.shape) for n in self._requests] if item.shape else []
        for request, below, shape in (*item.threads, *starting):
            part = Part(shape, position, 0 if below is None else first)
            first += shape.size
            names = [self._requests[request]] if below is None else []
            fates.append([None] if below is None else [])
            for ends in (False, True) if request in own else (False,):
                reached = state(request, *names, *[variable] * ends, below=below)
                if reached != FALSE:
                    fates[-1].append((ends, _Thread(request, reached, shape), part))
        for chosen in product(*fates):
            ending = [fate for fate in chosen if fate and fate[0]]
            going = [fate for fate in chosen if fate and not fate[0]]
            answers = tuple((thread.request, part) for _, thread, part in ending)
            states = own | {thread.request: thread.state for _, thread, _ in ending}
            usage = _Usage(item.shape, answers, tuple(part for _, _, part in going))
            if len(dict(answers)) == len(answers):
                yield _Partial(
                    stretch, tuple(states.values()), tuple(t for _, t, _ in going), (usage,)
                )

    def _has_failed(self, rule: Rule, own: tuple[int, ...]) -> bool:
        return FALSE in own[: self._required[rule]]

    def _joined(self, rule: Rule, first: _Partial, second: _Partial) -> _Partial | None:
        automata = self._product.automata
        states = zip(self._own[rule], first.own, second.own, strict=True)
        own = tuple([automata[number].merged(a, b) for number, a, b in states])
        answered = {request for usage in first.usages for request, _ in usage.answers}
        if self._has_failed(rule, own) or any(r in answered for r, _ in second.usages[0].answers):
            return None
        assert second.stretch is not None
        stretch = self._product.merged(first.stretch, second.stretch)
        threads = tuple(
            thread._replace(
                state=automata[thread.request].merged(thread.state, other.blank[thread.request])
            )
            if other
            else thread
            for side, other in ((first, second.stretch), (second, first.stretch))
            for thread in side.threads
        )
        if stretch is None or any(thread.state == FALSE for thread in threads):
            return None
        return _Partial(stretch, own, threads, first.usages + second.usages)

    def _add_partial(
        self, rule: Rule, size: int, partial: _Partial | None, way: tuple[int, int] | None
    ) -> None:
        if partial is None:
            return
        trace, known = self._trace, self._partials[rule, size]
        is_new = partial not in known
        number = known.setdefault(partial, len(trace.ways))
        trace.ways[number].append(way)
        trace.steps += 1
        if trace.steps > _MOST_STEPS:
            raise LimitError(f"gave up: the automata need more than {_MOST_STEPS:,} transitions")
        if is_new and size < len(rule.children):
            for child, group in list(self._children[rule, size].items()):
                self._add_partial(
                    rule, size + 1, self._joined(rule, partial, child), (number, group)
                )
        elif is_new and (summary := self._product.node(partial.stretch)):
            self._complete(rule, summary, partial, number)

    def _rewrite(self, item: _Item, rule: Rule) -> None:
        placed = frozenset([rule.children[0].variable])
        own = tuple(self._product.closed(n, item.summary, placed) for n in self._own[rule])
        first, passed = item.shape.size if item.shape else 0, []
        for thread in item.threads:
            passed.append(Part(thread.shape, 0, first))
            first += thread.shape.size
        usage = _Usage(item.shape, (), tuple(passed))
        number = self._trace.single(self._items[item])
        self._complete(rule, item.summary, _Partial(None, own, item.threads, (usage,)), number)

    def _complete(self, rule: Rule, summary: Summary, partial: _Partial, number: int) -> None:
        states = dict(zip(self._own[rule], partial.own, strict=True))
        for conditions, shape, outcome in self._results(rule, partial):
            wanted = (
                *self._own[rule][: self._required[rule]],
                *(self._numbers[c] for c in conditions),
            )
            pending = undecided((n, states[n]) for n in wanted)
            if pending is not None:
                whole = summary._replace(pending=summary.pending | pending)
                head = self._number(
                    _Item(rule.head, whole, shape, partial.threads if shape else ())
                )
                self._trace.completions.append((number, Production(head, rule, (), outcome)))

    def _results(
        self, rule: Rule, partial: _Partial
    ) -> Iterator[tuple[list[Formula], Shape | None, Outcome]]:
        usages, requests = partial.usages, [thread.request for thread in partial.threads]
        answers = {request: part for usage in usages for request, part in usage.answers}
        if not self._linearization or not all(usage.shape for usage in usages):
            if not answers and not requests:
                yield [], None if self._linearization else _NO_SHAPE, Outcome()
            return
        if max(map(requests.count, requests), default=0) > (
            _MOST_THREADS if self._is_string else 1
        ):
            cause = f"more than {_MOST_THREADS} nodes may wait for one request"
            yield from [([], None, Outcome(fault=Fault(cause, rule.at, False)))] * self._is_string
            return
        parts = {
            c.variable: Part(u.shape, n, 0)
            for n, (c, u) in enumerate(zip(rule.children, usages, strict=True))
            if u.shape
        }
        passed = [c for usage in usages for part in usage.passed for c in part.components()]
        for option in self._options(rule.options):
            if option.stray and not answers and not requests:
                cause = "this request is circular, or finds a node that is not below the rule's own"
                yield (
                    [*option.conditions, option.stray],
                    None,
                    Outcome(fault=Fault(cause, option.term.at, True)),
                )
            if answers.keys() == {self._numbers[formula] for _, formula in option.requests}:
                asked = {name: answers[self._numbers[formula]] for name, formula in option.requests}
                key = (id(option), *(parts | asked).values())
                if key not in self._shapes:
                    self._shapes[key] = self._shaped(option.term, parts | asked, rule)
                shape, outcome = self._shapes[key]
                conditions = [*option.conditions, *(formula for _, formula in option.requests)]
                yield conditions, shape, outcome._replace(components=(*outcome.components, *passed))

    def _shaped(
        self, term: Lambda, parts: dict[str, Part], origin: Rule | Entry | None
    ) -> tuple[Shape | None, Outcome]:
        try:
            shape, components = shaped(term, parts, self._is_string)
        except IllTypedError as error:
            fault = Fault(f"in {self._linearization}, {error.message}", error.at, True)
            if not parts:
                raise self._grammar.source.error(fault.at, fault.message) from None
            return None, Outcome(fault=fault)
        except UnboundedError:
            cause = (
                "its terms or their types grow without bound, as they do when a function is copied"
            )
            return None, Outcome(
                fault=Fault(cause, origin.at if origin else 0, not self._is_string)
            )
        return shape, Outcome(tuple(components))


def _constraints(rule: Rule) -> list[Formula]:
    return list(dict.fromkeys(f for c in rule.constraints for f in conjuncts(c.formula)))
