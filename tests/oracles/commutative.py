"""Commutative grammars by listing their terms, and every term equivalent to each.

A term is a word, "" for ε, or (operator, left, right). In a rule it may also be a capitalised
variable, ("λ", variable, body) or ("@", function, argument). A rule is (head, terms, calls).
"""

from functools import cache
from itertools import permutations, product


def text(rules):
    def written(term):
        if isinstance(term, str):
            return term or "ε"
        operator, left, right = term
        form = {"⊙": "({} {})", "⊗": "({} & {})", "λ": "(\\{}. {})", "@": "{}[{}]"}[operator]
        return form.format(written(left), written(right))

    return "\n".join(
        f"{head}({', '.join(map(written, terms))}) -> "
        + (" ".join(f"{name}({', '.join(variables)})" for name, variables in calls) or "ε")
        + "."
        for head, terms, calls in rules
    )


def _value(term, scope):
    if isinstance(term, str):
        return scope.get(term, term)
    operator, left, right = term
    if operator == "λ":
        return lambda argument: _value(right, {**scope, left: argument})
    if operator == "@":
        return _value(left, scope)(_value(right, scope))
    return (operator, _value(left, scope), _value(right, scope))


def applied(rule, children):
    _, terms, calls = rule
    pairs = zip(calls, children, strict=True)
    scope = {
        v: value for (_, names), values in pairs for v, value in zip(names, values, strict=True)
    }
    return [_value(term, scope) for term in terms]


def derivations(rules, most_rules):
    """The text of each that uses at most so many rules, with its term."""

    @cache
    def values(name, room):
        found = []
        for number, rule in enumerate(rules, 1):
            partial = [((), (), 1)] if rule[0] == name and room else []
            for child, _ in rule[2]:
                partial = [
                    ((*done, value), (*texts, own), used + size)
                    for done, texts, used in partial
                    for value, own, size in values(child, room - used)
                ]
            for children, texts, used in partial:
                own = f"{name}#{number}" + (f"({', '.join(texts)})" if texts else "")
                found.append((applied(rule, children), own, used))
        return found

    return {own: term for (term,), own, _ in values("S", most_rules)}


def size(term):
    return bool(term) if isinstance(term, str) else size(term[1]) + size(term[2])


def _members(term):
    return _members(term[1]) + _members(term[2]) if term[:1] == ("⊗",) else [term]


@cache
def language(term):
    """Associativity and commutativity give the members of a run of ⊗ every order."""
    if isinstance(term, str):
        return {term}
    if term[0] == "⊙":
        return set(map("".join, product(language(term[1]), language(term[2]))))
    members = [member for member in _members(term) if size(member)]
    return {
        "".join(choice)
        for order in set(permutations(members))
        for choice in product(*map(language, order))
    }


def by_sentence(rules, most_rules, longest):
    """The texts of each sentence's derivations."""
    found = {}
    for written, term in derivations(rules, most_rules).items():
        for letters in language(term) if size(term) <= longest else ():
            found.setdefault(letters, set()).add(written)
    return found
