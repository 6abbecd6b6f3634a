"""Context-free grammars whose categories have two terms, by listing every tree and unifying.

A term is a variable "?x", an atom, or a tuple of a name and arguments. A rule is a head and its
symbols, each a word or a category (name, first, second). No rule is empty, and none is unary.
"""

from itertools import count

_TERMS = ["?x", "?x", "?y", "?y", "?z", "p", "q", ("f", "?x"), ("g", "?x", "?y"), ("g", "?z", "p")]


def random_rules(random):
    def category(name):
        return name, *random.choices(_TERMS, k=2)

    rules = [(category(name), [random.choice("ab")]) for name in "SAA"]
    for name in ["S", *random.choices("SA", k=random.randint(1, 2))]:
        body = [category(s) if s.isupper() else s for s in random.choices("SAAAab", k=2)]
        rules.append((category(name), body))
    # Rules are a set, whatever their variables are called.
    return list(
        {repr((head[0], [s[0] for s in body])): (head, body) for head, body in rules}.values()
    )


def text(rules):
    def category(name, first, second):
        return f"{name}[f={written(first)}, sem={written(second)}]"

    def rule(head, body):
        spelled = " ".join(s if isinstance(s, str) else f"X{n}" for n, s in enumerate(body))
        calls = [f"{category(*s)}(X{n})" for n, s in enumerate(body) if not isinstance(s, str)]
        return f"{category(*head)}({spelled}) -> {' '.join(calls) or 'ε'}."

    return "\n".join(rule(*pair) for pair in rules)


def written(term):
    return term if isinstance(term, str) else f"{term[0]}({','.join(map(written, term[1:]))})"


def is_ground(term):
    return "?" not in written(term)


def meanings(rules, words):
    """The second term of S, for each derivation."""
    fresh = count()

    def derive(symbols, words, bindings):
        if not symbols or not words:
            yield from [bindings] * (not symbols and not words)
        elif isinstance(symbols[0], str):
            yield from derive(symbols[1:], words[1:], bindings) if symbols[0] == words[0] else ()
        elif len(symbols) <= len(words):
            for head, body in rules:
                use = next(fresh)
                if (unified := _unified(_renamed(head, use), symbols[0], bindings)) is not None:
                    yield from derive(
                        [*(_renamed(s, use) for s in body), *symbols[1:]], words, unified
                    )

    return [_value("?m", found) for found in derive([("S", "?f", "?m")], words, {})]


def _renamed(term, use):
    if isinstance(term, str):
        return f"{term}{use}" if term[0] == "?" else term
    return tuple(_renamed(part, use) for part in term)


def _value(term, bindings):
    if isinstance(term, str):
        return _value(bindings[term], bindings) if term in bindings else term
    return tuple(_value(part, bindings) for part in term)


def _holds(term, variable):
    return term == variable if isinstance(term, str) else any(_holds(t, variable) for t in term)


def _unified(left, right, bindings):
    left, right = _value(left, bindings), _value(right, bindings)
    if left == right:
        return bindings
    for one, other in ((left, right), (right, left)):
        if isinstance(one, str) and one[0] == "?":
            return None if _holds(other, one) else {**bindings, one: other}
    if isinstance(left, str) or isinstance(right, str) or len(left) != len(right):
        return None
    for pair in zip(left, right, strict=True):
        if (bindings := _unified(*pair, bindings)) is None:
            return None
    return bindings
