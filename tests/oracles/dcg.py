"""Random DCGs, and what plain SWI-Prolog answers with every nonterminal tabled."""

import subprocess
from itertools import product

WORDS = ("a", "b", "1", "'1'")
NONTERMINALS = (("s", 1), ("append", 1), ("last", 0), ("last", 2))
FACTS = "lex(a, p). lex(b, q). lex(1, f(_)). lex(b, [p]).\nnoun(W) :- lex(W, q) ; W = a.\n"
_VALUES = ("X", "X", "X", "Y", "Y", "_", "p", "q", "1", "'1'", "[p]", "[p,q]", '"p"', "[]")
_BUILT = ("f(X)", "X-Y", "[X|Y]")
_LOOKUPS = ("[X], {lex(X, Y)}", "[W], {noun(W)}", "{X = Y}", "{lex(_, X)}", "{member(X, [p, 1])}")
_CODE = ("[X]", "[_]", "[Y], {atom(Y)}", "{X \\== p}", "{var(Y)}")

ANSWERS = """findall(Text,
    ( member(Words, {sentences}), member(Body, [s(_), s(p), append([_|_]), (last, last(V, V))]),
      ( phrase(Body, Words), Rest = none ; phrase(Body, Words, Rest) ),
      numbervars(Body, 0, _), format(atom(Text), '~q', [Words-Body-Rest]) ), _Texts),
    sort(_Texts, Answers)"""


def random_dcg(random, goals):
    """`goals` is "none", "lookups" or "code". A term grows only where a word is read."""
    extras = {"none": (), "lookups": _LOOKUPS, "code": _LOOKUPS + _CODE}[goals]

    def call(name, arity, values=_VALUES):
        return f"{name}({', '.join(random.choices(values, k=arity))})" if arity else name

    def item(depth):
        kind = random.random()
        if kind < 0.15 and depth:
            return f"({sequence(depth - 1)} {random.choice(';|')} {sequence(depth - 1)})"
        if kind < 0.35 and extras:
            return random.choice(extras)
        if kind < 0.6:
            return f"[{', '.join(random.choices(WORDS, k=random.choice((0, 1, 1, 1))))}]"
        name, arity = random.choice(NONTERMINALS)
        return f"call({call(name, arity - 1)}, X)" if arity and kind > 0.9 else call(name, arity)

    def sequence(depth):
        return ", ".join(item(depth) for _ in range(random.randint(1, 2)))

    rules = []
    for head in NONTERMINALS:
        rules.append(f"{call(*head, _VALUES + _BUILT)} --> [{random.choice(WORDS)}], {item(0)}.")
        rules += (f"{call(*head)} --> {sequence(2)}." for _ in range(random.randint(1, 2)))
    return "\n".join(rules) + "\n" + FACTS * (goals != "none")


def answers_goal(longest=2):
    sentences = (words for n in range(longest + 1) for words in product(WORDS, repeat=n))
    return ANSWERS.format(sentences=f"[{','.join(f'[{chr(44).join(w)}]' for w in sentences)}]")


def tabled_answers(text, folder):
    tables = ", ".join(f"{name}//{arity}" for name, arity in NONTERMINALS)
    path = folder / "oracle.pl"
    path.write_text(f":- style_check(-singleton).\n:- table {tables}.\n{text}")
    goal = f"set_prolog_flag(occurs_check, true), {answers_goal()}, maplist(writeln, Answers)"
    command = ["swipl", "-q", "-f", "none", "-g", goal, "-t", "halt", path]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
