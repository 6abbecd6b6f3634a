"""Atomic dependency grammars by their definition: every head function, every permutation."""

from itertools import permutations, product

CATEGORIES, RELATIONS, WORDS = "AB", "rs", "abc"


def random_grammar(random, features):
    def value():
        return random.choice((None, None, "x", "y")) if features else None

    lexicon = {
        word: sorted(
            {(random.choice(CATEGORIES), value()) for _ in range(random.randint(1, 2))}, key=str
        )
        for word in WORDS
    }
    rules = [
        (
            (random.choice(CATEGORIES), value()),
            random.choice(RELATIONS),
            (random.choice(CATEGORIES), value()),
            random.choice((-1, 1)),
            random.choice((None, None, 1, 2, 3)),
            random.choice(
                [None] * 12 + [("exactly", 1), ("at most", 1), ("at least", 1), ("exactly", 2)]
            ),
        )
        for _ in range(random.randint(2, 7))
    ]
    return lexicon, rules, random.choice(("A", "AB"))


def text(grammar):
    def category(name, value):
        return name + (f"[f={value}]" if value else "")

    lexicon, rules, roots = grammar
    lines = [f"words {category(*c)}: {word}." for word, own in lexicon.items() for c in own]
    for governor, relation, dependent, side, distance, valency in rules:
        place = f"at {side * distance}" if distance else "before" if side < 0 else "after"
        place += " {} {}".format(*valency) if valency else ""
        lines.append(f"{category(*governor)} -{relation}-> {category(*dependent)} {place}.")
    return "\n".join([*lines, f"root {', '.join(roots)}."])


def projective_trees(size):
    def ancestors(heads, n):
        path = []
        while n and n not in path:
            path.append(n)
            n = heads[n - 1]
        return [] if n else path

    for heads in product(range(size + 1), repeat=size):
        above = {n: ancestors(heads, n) for n in range(1, size + 1)}
        inside = (
            (h, m) for n, h in enumerate(heads, 1) if h for m in range(min(n, h) + 1, max(n, h))
        )
        if heads.count(0) == 1 and all(above.values()) and all(h in above[m] for h, m in inside):
            yield heads


def is_licensed(grammar, entries, heads, relations):
    _, rules, roots = grammar
    arcs = [(h - 1, n) for n, h in enumerate(heads) if h]
    for (name, value), relation, *_, valency in rules:
        for n, entry in enumerate(entries):
            if valency and entry[0] == name and (None in (entry[1], value) or entry[1] == value):
                found, (bound, number) = (
                    sum(h == n and relations[d] == relation for h, d in arcs),
                    valency,
                )
                if (found < number and bound != "at most") or (
                    found > number and bound != "at least"
                ):
                    return False
    options = [
        [
            rule
            for rule in rules
            if (rule[0][0], rule[1], rule[2][0]) == (entries[h][0], relations[n], entries[n][0])
            and (n - h) * rule[3] > 0
        ]
        for h, n in arcs
    ]
    for chosen in product(*options):
        values = [{value} for _, value in entries]
        for (h, n), rule in zip(arcs, chosen, strict=True):
            values[h].add(rule[0][1])
            values[n].add(rule[2][1])
        spaced = [(h, n - h, r[4]) for (h, n), r in zip(arcs, chosen, strict=True) if r[4]]
        in_order = all(
            near <= far
            for h, first, near in spaced
            for g, second, far in spaced
            if g == h and first * second > 0 and abs(first) < abs(second)
        )
        if in_order and all(len(own - {None}) < 2 for own in values):
            return entries[heads.index(0)][0] in roots
    return False


def parses(grammar, words):
    for heads in projective_trees(len(words)):
        for relations in product(*(RELATIONS if head else ["root"] for head in heads)):
            for entries in product(*(grammar[0][word] for word in words)):
                if is_licensed(grammar, entries, heads, relations):
                    yield list(heads), list(relations), [name for name, _ in entries]


def orders(grammar, words, heads, relations):
    projective = set(projective_trees(len(words)))
    for order in permutations(range(1, len(words) + 1)):
        moved = tuple(heads[n - 1] and order.index(heads[n - 1]) + 1 for n in order)
        labels = [relations[n - 1] for n in order]
        choices = product(*(grammar[0][words[n - 1]] for n in order))
        if moved in projective and any(is_licensed(grammar, e, moved, labels) for e in choices):
            yield list(order)
