"""Range concatenation grammars by instantiating every clause in every way.

A literal is (predicate, arguments), an argument a tuple of words and capitalised variables, and a
clause (head, body, weight). In a body, a predicate that starts with "!" is negated.
"""

import math
from itertools import product

UNDEFINED = "undefined"


def text(clauses):
    def literal(predicate, arguments):
        written = ", ".join(" ".join(argument) or "ε" for argument in arguments)
        length = "2, " if predicate.endswith("@len") else ""
        return f"{predicate.replace('!', 'not ')}({length}{written})"

    return "\n".join(
        f"{literal(*head)} -> {' '.join(literal(*part) for part in body) or 'ε'}"
        + (f" [{weight}]." if weight else ".")
        for head, body, weight in clauses
    )


def _places(argument, binding, words):
    """Each range that the argument can have, with the variables' ranges that this takes."""
    states = [(start, start, binding) for start in range(len(words) + 1)]
    for symbol in argument:
        following = []
        for start, end, known in states:
            if not symbol.isupper():
                if words[end : end + 1] == [symbol]:
                    following.append((start, end + 1, known))
            elif symbol not in known:
                ends = range(end, len(words) + 1)
                following += [(start, e, {**known, symbol: (end, e)}) for e in ends]
            elif known[symbol][0] == end:
                following.append((start, known[symbol][1], known))
        states = following
    return [((start, end), known) for start, end, known in states]


def instances(clauses, words):
    """The set of (clause number, head item, body items)."""
    found = set()
    for number, (head, body, _) in enumerate(clauses):
        states = [((), {})]
        for predicate, arguments in (head, *body):
            partial = [(items, (), binding) for items, binding in states]
            for argument in arguments:
                partial = [
                    (items, (*ranges, place), known)
                    for items, ranges, binding in partial
                    for place, known in _places(argument, binding, words)
                ]
            states = [((*items, (predicate, ranges)), known) for items, ranges, known in partial]
        found |= {(number, items[0], items[1:]) for items, _ in states}
    return found


def _test_holds(item, words):
    predicate, ranges = item
    pieces = [words[start:end] for start, end in ranges]
    name = predicate.lstrip("!")
    if name == "@len":
        holds = len(pieces[0]) == 2
    else:
        holds = pieces[0] == pieces[1] if name == "@eq" else len(pieces[0]) == len(pieces[1])
    return holds != predicate.startswith("!")


def _usable(rules, assumed):
    """The rules whose negative calls hold if exactly `assumed` is true, and their least model."""
    kept = [rule for rule in rules if assumed.isdisjoint(rule[3])]
    model = set()
    while new := {h for _, h, body, _ in kept if h not in model and model.issuperset(body)}:
        model |= new
    return [rule for rule in kept if model.issuperset(rule[2])], model


def forest(clauses, words):
    """For each true item its edges, by the alternating fixpoint; None if S is undefined."""
    rules = [
        (
            number,
            head,
            [item for item in body if item[0][0] not in "!@"],
            [(p[1:], ranges) for p, ranges in body if p[0] == "!" and "@" not in p],
        )
        for number, head, body in instances(clauses, words)
        if all(_test_holds(item, words) for item in body if "@" in item[0])
    ]
    true = set()
    while True:
        _, possible = _usable(rules, true)
        usable, more = _usable(rules, possible)
        if more == true:
            break
        true = more
    if goal(words) in possible - true:
        return None
    edges = {}
    for number, head, body, _ in usable:
        edges.setdefault(head, []).append((number, body))
    return edges


def goal(words):
    return ("S", ((0, len(words)),))


def count(clauses, words):
    edges = forest(clauses, words)
    if edges is None:
        return UNDEFINED
    known = {}

    def count_item(item):
        if item not in known:
            known[item] = math.inf
            known[item] = sum(math.prod(map(count_item, body)) for _, body in edges[item])
        return known[item]

    return count_item(goal(words)) if goal(words) in edges else 0


def derivations(clauses, words):
    """Each derivation of a finite forest, as Horngram writes it, with its log probability."""
    edges = forest(clauses, words)

    def expand(item):
        predicate, ranges = item
        for number, body in edges.get(item, ()):
            name = f"{predicate}#{number + 1}<{','.join(f'{a}-{b}' for a, b in ranges)}>"
            for below in product(*map(expand, body)):
                inner = ", ".join(written for written, _ in below)
                logprob = math.log(clauses[number][2] or 1) + sum(lp for _, lp in below)
                yield (f"{name}({inner})" if below else name), logprob

    return list(expand(goal(words)))


def sentences(clauses, longest):
    """Of a simple RCG, by building every tuple of strings that has at most so many words."""
    tuples, size = {}, -1
    while size != (size := sum(map(len, tuples.values()))):
        for (predicate, arguments), body, _ in clauses:
            bindings = [{}]
            for name, variables in body:
                bindings = [
                    known | {v: words for (v,), words in zip(variables, found, strict=True)}
                    for known in bindings
                    for found in tuples.get(name, ())
                    if sum(map(len, (*known.values(), *found))) <= longest
                ]
            for known in bindings:
                built = tuple(sum((known.get(s, (s,)) for s in a), ()) for a in arguments)
                if sum(map(len, built)) <= longest:
                    tuples.setdefault(predicate, set()).add(built)
    return [words for (words,) in tuples.get("S", ())]
