"""Seeded random grammars, in the oracles' terms."""

from random import Random

from hypothesis import strategies as st

WORDS = ("a", "b")
randoms = st.integers(0, 2**32).map(Random)


def _arities(random, most):
    return {"S": 1, **{name: random.randint(1, most) for name in "AB"}}


def _distinct(clauses):
    """Clauses are a set, whatever their variables are called and wherever negations stand."""
    unique = {}
    for head, body, weight in clauses:
        names = {}
        ordered = sorted(
            body, key=lambda part: ("@" in part[0], part[0][0] == "!" and "@" not in part[0])
        )
        key = tuple(
            (
                p,
                tuple(
                    tuple(names.setdefault(s, len(names)) if s.isupper() else s for s in a)
                    for a in args
                ),
            )
            for p, args in (head, *ordered)
        )
        unique.setdefault(key, (head, body, weight))
    return list(unique.values())


def _scatter(random, symbols, arity):
    arguments = [[] for _ in range(arity)]
    for symbol in random.sample(symbols, len(symbols)):
        random.choice(arguments).append(symbol)
    return tuple(map(tuple, arguments))


def simple_rcg(random, weighted=False, fan_out=3):
    """With empty and reordered arguments, and cycles."""
    arities = _arities(random, fan_out)
    clauses = []
    heads = [*arities, *arities, *random.choices(list(arities), k=random.randint(0, 3))]
    for number, head in enumerate(heads):
        rank = 0 if 0 < number < len(arities) else random.choice((1, 1, 2, 2, 3))
        variables = iter("XYZUVWTRQ")
        called = random.choices(list(arities), k=rank)
        while sum(arities[p] for p in called) > 4:
            called.pop()
        body = [(p, tuple((next(variables),) for _ in range(arities[p]))) for p in called]
        symbols = [argument[0] for _, arguments in body for argument in arguments]
        symbols += random.choices(WORDS, k=random.choice((0, 1, 1, 2) if rank < 2 else (0, 0, 1)))
        weight = random.choice((0.1, 0.25, 0.3, 0.7, 0.9)) if weighted else None
        clauses.append(((head, _scatter(random, symbols, arities[head])), body, weight))
    return _distinct(clauses)


def full_rcg(random, negation):
    """Combinatorial, non-linear and erasing, with built-in tests."""
    arities = _arities(random, 2)
    callable_ = {**arities, **random.choice(({}, {"@eq": 2}, {"@eqlen": 2}, {"@len": 1}))}

    def literal(predicate, lengths):
        symbols = ("X", "X", "Y", "Y", "Z", *WORDS)
        return predicate, tuple(
            tuple(random.choices(symbols, k=random.choice(lengths)))
            for _ in range(callable_[predicate.lstrip("!")])
        )

    clauses = []
    for head in [*arities, *random.choices(list(arities), k=random.randint(1, 4))]:
        called = random.choices(list(callable_), k=random.choice((0, 1, 1, 2)))
        marked = ["!" * (negation and random.random() < 0.4) + name for name in called]
        body = [literal(name, (1, 1, 1, 1, 2, 0)) for name in marked]
        clauses.append((literal(head, (0, 1, 1, 2, 2)), body, None))
    return _distinct(clauses)


def feature_structure(random, depth=0):
    """With disjunctions and shared variables, nested at most `depth` deep."""
    return {
        name: feature_structure(random, depth - 1)
        if depth and random.random() < 0.3
        else random.choice(["x", "y", "x|y", "y|z", "?p", "?p", "?p", "?q"])
        for name in random.sample(["f", "g"], random.randint(0, 2))
    }


def tag(random, features=False, tuples=False):
    """Trees by name, each with a word, and for a TT-MCTAG each head's arguments."""
    auxiliary = [f"b{n}" for n in range(random.randint(2, 3) if tuples else random.randint(1, 2))]
    labels = "SSSA" if tuples else "SSA"

    def node(kind, label, children=()):
        sides = {side: feature_structure(random) for side in ("top", "bot") if features}
        sides = {side: value for side, value in sides.items() if random.random() < 0.5}
        allowed = random.choice([None] * 5 + [[], random.sample(auxiliary, 1)])
        constraint = {"allowed": allowed, "obligatory": allowed != [] and random.random() < 0.06}
        inner = {"children": children, **constraint} if kind == "inner" else {}
        return {"kind": kind, "label": label, **sides, **inner}

    def tree(label, has_foot):
        parts = [{"kind": "word", "label": random.choice(WORDS)}]
        parts += [node("*", label)] * has_foot
        parts += random.choice(([], [], [], [node("!", "A")], [{"kind": "word", "label": ""}]))
        random.shuffle(parts)
        if random.random() < 0.5:
            start = random.randrange(len(parts))
            end = random.randint(start + 1, len(parts))
            parts[start:end] = [node("inner", random.choice(labels), parts[start:end])]
        return node("inner", label, parts)

    trees = {"a0": tree("S", False), "a1": tree("A", False)}
    trees |= {name: tree(random.choice(labels), True) for name in auxiliary}
    if not tuples:
        return trees, {}
    arguments = auxiliary[1:]
    if len(arguments) == 2 and random.random() < 0.5:
        return trees, {"b0": arguments[:1], "a0": arguments[1:]}
    return trees, {random.choice(("b0", "b0", "a0", "a1")): arguments}
