"""Seeded random grammars, in the oracles' terms."""

import os
from itertools import count
from random import Random

from hypothesis import settings
from hypothesis import strategies as st

WORDS = ("a", "b")
LETTERS = "abc"
randoms = st.integers(0, 2**32).map(Random)


def how_many(plain, deep):
    """The second number is for `scripts/test --deep`."""
    return deep if os.environ.get("HORNGRAM_DEEP") else plain


def examples(plain, *, deep):
    """For each case of a property. In a deep run its cases should have 200 or more together."""
    return settings(max_examples=how_many(plain, deep))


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


# A type is the tuple of its arguments' types.
_TERM, _CONTEXT = (), ((),)
COMPONENT_TYPES = {
    "CRG": [[_TERM]],
    "CCFG": [[_TERM]],
    "CMREG": [[_TERM, _TERM], [_TERM, _TERM, _TERM]],
    "CMG": [[_CONTEXT], [(_TERM, _TERM)], [(_CONTEXT,)]],
    "CMCFG": [[_CONTEXT, _TERM], [(_CONTEXT,), _TERM], [_CONTEXT, _CONTEXT]],
}


def _linear_term(random, wanted, variables, fresh, erasing):
    """A term of the wanted type that uses each (name, type) of `variables` once."""
    if wanted:
        name = f"T{next(fresh)}"
        bound = [] if erasing and random.random() < 0.2 else [(name, wanted[0])]
        return ("λ", name, _linear_term(random, wanted[1:], [*variables, *bound], fresh, erasing))
    if not variables and random.random() < 0.8:
        return random.choice([*WORDS, *WORDS, ""])
    functions = [variable for variable in variables if variable[1]]
    if functions and random.random() < 0.7:
        term, types = random.choice(functions)
        variables = [variable for variable in variables if variable[0] != term]
        operators = "@" * len(types)
    elif len(variables) == 1 and not functions and random.random() < 0.65:
        return variables[0][0]
    else:
        term, types, operators = None, [_TERM, _TERM], ""
    shares = _scatter(random, variables, len(types))
    parts = [
        _linear_term(random, t, own, fresh, erasing) for t, own in zip(types, shares, strict=True)
    ]
    for part in parts if operators else ():
        term = ("@", term, part)
    return term or (random.choice("⊗⊗⊙"), *parts)


def commutative_grammar(random, kind, recursive):
    types = {"S": [_TERM], **{name: random.choice(COMPONENT_TYPES[kind]) for name in "AB"}}
    fresh, erasing, rules = count(), random.random() < 0.3, []
    for number, head in enumerate("SSAABB"):
        allowed = "SAB" if recursive else "SAB"["SAB".index(head) + 1 :]
        rank = (
            0
            if number in (3, 5) or not allowed
            else 1
            if kind == "CRG"
            else random.choice((1, 1, 2))
        )
        called = random.choices(allowed, k=rank) if number else ["A"]
        calls = [(name, [f"X{next(fresh)}" for _ in types[name]]) for name in called]
        variables = [pair for name, own in calls for pair in zip(own, types[name], strict=True)]
        variables = [pair for pair in variables if not (erasing and random.random() < 0.25)]
        if kind == "CRG":
            term = variables[0][0] if variables else random.choice([*WORDS, ""])
            for _ in range(random.randint(0, 2)):
                term = (random.choice("⊗⊗⊙"), random.choice([*WORDS, ""]), term)
            terms = [term]
        else:
            shares = zip(types[head], _scatter(random, variables, len(types[head])), strict=True)
            terms = [_linear_term(random, wanted, own, fresh, erasing) for wanted, own in shares]
        rules.append((head, terms, calls))
    return rules


def random_rules(random, fan_out, empties):
    """Each is a head, its arguments and its calls. Unary cycles come by themselves."""
    arities = {"S": 1, **{name: random.randint(1, fan_out) for name in "ABC"}}
    rules = [(name, [[word]], []) for name in arities if arities[name] == 1 for word in LETTERS]
    for _ in range(random.randint(6, 14)):
        head, calls = random.choice("SSABC"), random.choices("SABC", k=random.randint(0, 3))
        symbols = [(n, part) for n, name in enumerate(calls) for part in range(arities[name])]
        symbols += random.choices(LETTERS, k=random.randint(0, 1))
        while not empties and len(symbols) < arities[head]:
            symbols.append(random.choice(LETTERS))
        if fan_out > 1 or random.random() < 0.5:
            random.shuffle(symbols)
        places = range(len(symbols) + 1) if empties else range(1, len(symbols))
        cuts = sorted((random.choices if empties else random.sample)(places, k=arities[head] - 1))
        arguments = [symbols[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)]
        rules.append((head, arguments, calls))
    return arities, rules


def weighted_rcg_text(random, fan_out, empties, features, zeros):
    arities, rules = random_rules(random, fan_out, empties)

    def named(name):
        return name + (random.choice(["", "[f=?x]", "[f=p]", "[f=q]"]) if features else "")

    def row(symbols):
        return " ".join(s if isinstance(s, str) else f"X{s[0]}{s[1]}" for s in symbols) or "ε"

    lines = []
    for head, arguments, calls in rules:
        body = (
            f"{named(name)}({', '.join(f'X{n}{part}' for part in range(arities[name]))})"
            for n, name in enumerate(calls)
        )
        weight = random.choice([1, 0.5, 0.0 if zeros else 1e-9, *[round(random.random(), 3)] * 5])
        lines.append(
            f"{named(head)}({', '.join(map(row, arguments))}) -> {' '.join(body)} [{weight}]."
        )
    return "\n".join(lines)


def dependency_text(random, features=True):
    def category():
        return random.choice("XY") + random.choice(
            ["", "", "[f=p]", "[f=q]"][: 4 if features else 1]
        )

    lines = [f"words {category()}: {word} [{random.random():.3f}]." for word in LETTERS * 2]
    lines += [
        f"{category()} -r-> {category()} {side} [{random.random():.3f}]."
        for side in random.choices(["before", "after"], k=8)
    ]
    return "\n".join(lines)
