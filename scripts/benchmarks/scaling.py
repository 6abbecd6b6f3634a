"""Ten times the grammar or the tree should cost about ten times the time, in every pass."""

import contextlib
import gc
import io
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import Row, duration
from horngram.cli.main import main

_SMALL, _MOST_GROWTH = 500, 20


class Shape(NamedTuple):
    files: Callable[[int], dict[str, str]]
    """For a size. The first is the grammar, and `in` is the input."""
    commands: tuple[str, ...] = ("parse --input in --format json", "check")


def lines(template: str, size: int) -> str:
    return "".join(template.format(n=n, m=n + 1) + "\n" for n in range(size))


def grammar(name: str, opening: str, each: str, sentence: str, *more: str, **others: str) -> Shape:
    """In `opening`, {n} is the size. `others` are further files, by extension."""

    def files(size: int) -> dict[str, str]:
        beside = {f"g.{extension}": lines(line, size) for extension, line in others.items()}
        return {name: f"{opening.format(n=size)}\n{lines(each, size)}", "in": sentence} | beside

    return Shape(files, (*Shape._field_defaults["commands"], *more))


def tree(name: str, text: str, sentence: Callable[[int], str], *commands: str) -> Shape:
    return Shape(lambda size: {name: text, "in": sentence(size)}, commands)


def words(size: int) -> str:
    return "a " * size


def conllu_chain(size: int) -> str:
    return lines("{m}\ta\t_\tX\t_\t_\t{n}\tr\t_\t_", size)


def xmg(size: int) -> dict[str, str]:
    node = '<node type="{}"><narg><fs><f name="cat"><sym value="{}"/></f></fs></narg>{}</node>'
    root = node.format("std", "s", node.format("anchor", "v{n}", ""))
    entry = f'<entry name="t{{n}}"><family>F{{n}}</family><tree id="t{{n}}">{root}</tree></entry>'
    return {
        "g.xml": f"<grammar>{lines(entry, size)}</grammar>",
        "lemmas": lines("*ENTRY: w{n} *CAT: v{n} *FAM: F{n}", size),
        "morph": lines("w{n} w{n} [pos=v{n}]", size),
        "in": "w0",
    }


_RCG, _PROLOG = "convert --to rcg", "convert --to prolog"
_PICTURES = [
    f"parse --input in --format {form}" for form in ("text", "json", "svg", "dot", "latex")
]
_PICTURES.append("parse --input in --format svg --picture forest")
_ACG = 'strings en. terms sem. start S. constant GO: A0 -> S; en = \\s. s "go"; sem = \\s. go s.'
_LEXICON = "--lemmas lemmas --morph morph"
SHAPES = {
    "rcg words": grammar("g.rcg", "S(X go) -> A(X).", "A(w{n}).", "w0 go", _RCG, _PROLOG),
    "rcg unit chain": grammar(
        "g.rcg",
        "S(X go) -> A0(X). A{n}(z).",
        "A{n}(X) -> A{m}(X). A{n}(w{n}).",
        "w0 go",
        _PROLOG,
        "parse --input in --engine asp",
    ),
    "rcg feature chain": grammar(
        "g.rcg",
        "S(X) -> A0[f=a](X). A{n}[f=a](z).",
        "A{n}[f=?f](X) -> A{m}[f=?f](X). A{n}[f=v{n}](w{n}).",
        "z",
    ),
    "rcg tabled chain": grammar(
        "g.rcg", "S(X) -> A0(X) A0(X). A{n}(z).", "A{n}(X) -> A{m}(X). A{n}(w{n}).", "w0"
    ),
    "rcg empty chain": grammar("g.rcg", "S(a X) -> A0(X). A{n}(ε).", "A{n}(X) -> A{m}(X).", "a"),
    "rcg long clause": Shape(
        lambda size: {
            "g.rcg": f"S({lines('X{n}', size)}) -> {lines('A(X{n})', size)}. A(a).",
            "in": "a",
        }
    ),
    "cfg chain": grammar("g.cfg", "S -> A0\nA{n} -> 'z'", "A{n} -> 'w{n}' A{m} | 'v'", "w0 v"),
    "fcfg words": grammar("g.fcfg", "S -> A[F=?f] A[F=?f]", "A[F=v{n}] -> 'w{n}'", "w0 w0"),
    "fcfg rules": grammar("g.fcfg", "S -> A[F=v0]\nB -> 'b'", "A[F=v{n}] -> B[G=v{n}]", "b"),
    "disco-dop": grammar(
        "g.rules", "ROOT\tA0\t0\t1", "A{n}\tA{m}\tA0\t01\t1", "w0", lex="w{n}\tA{n} 1"
    ),
    "rparse": grammar(
        "g.rcg",
        "C:1 VROOT1([0]) --> A01([0])",
        "C:1 A{n}1([0]) --> A{m}1([0])",
        "w0",
        lex="w{n}\tA{n} 1",
    ),
    "mcfg": grammar("g.mcfg", "S --> A0 [0,0]", 'A{n} --> A{m} [0,0]\nA{n} --> "w{n}"', "w0"),
    "rustomata": grammar(
        "g.pmcfg", "initial: [A0]", "A{n} → [[Var 0 0]] (A{m})\nA{n} → [[T w{n}]] ()", "w0"
    ),
    "tulipa": grammar("g.rcg", "#start A0", "A{n}([X]) --> A{m}([X])\nA{n}([w{n}]) --> Eps", "w0"),
    "tag words": grammar(
        "g.tag", "tree s = (S NP! go).", "tree t{n} = (NP w{n}).", "w0 go", "convert --to rtg-lc"
    ),
    "tag chain": grammar(
        "g.tag",
        "tree s = (S A0!).",
        "tree t{n} = (A{n} w{n} A{m}!). tree u{n} = (A{n} u). tree v{n} = (A{n} A{n}* v).",
        "u",
        _RCG,
        "convert --to rtg-lc",
    ),
    "tag semantics": grammar(
        "g.tag",
        "tree s = (S[i=?x] NP[i=?x]! go) sem go(?x).",
        "tree t{n} = (NP[i=?x] w{n}) sem w{n}(?x).",
        "go(x) w0(x)",
    )._replace(commands=("realize --input in",)),
    "xmg": Shape(xmg, (f"parse --input in {_LEXICON}", f"check {_LEXICON}")),
    "rtg chain": grammar("g.rtg", "S -> s(A0).", "A{n} -> f{n}(A{m}). A{n} -> a.", "s(a)"),
    "dep words": grammar(
        "g.dep",
        "root V. words V: go. V -s-> N before.",
        "words N: w{n}.",
        "w0 go",
        "convert --to cfg",
    ),
    "dep chain": grammar(
        "g.dep", "root A0.", "words A{n}: w{n}. A{n} -r-> A{m} after.", "w0 w1", "convert --to cfg"
    ),
    "cg words": grammar("g.cg", "S(X & go) -> A(X).", "A(w{n}).", "go w0"),
    "cg chain": grammar("g.cg", "S(X & go) -> A0(X).", "A{n}(X) -> A{m}(X). A{n}(w{n}).", "go w0"),
    "acg words": grammar(
        "g.acg",
        _ACG,
        'constant C{n}: A0; en = "w{n}"; sem = c{n}.',
        "w0 go",
        "translate --to sem --input in",
    ),
    "acg chain": grammar(
        "g.acg",
        _ACG + ' constant Z: A{n}; en = "z"; sem = z.',
        'constant C{n}: A{m} -> A{n}; en = \\x. "w" x; sem = \\x. f x.',
        "z go",
    ),
    "lg words": grammar(
        "g.lg", 'strings en.\nrule S -> {{subj: s:noun}}; en = s "go".', "word w{n}: noun.", "w0 go"
    ),
    "deep tree": tree("g.rcg", "S(X a) -> S(X). S(a).", words, *_PICTURES),
    "wide tree": tree(
        "g.rcg",
        "S(X) -> L(X). L(X Y) -> L(X) A(Y). L(b). A(a).",
        lambda n: "b " + words(n),
        *_PICTURES[:3],
    ),
    "deep TAG": tree(
        "g.tag", "tree s = (S b). tree t = (S S! a).", lambda n: "b " + words(n), *_PICTURES[:3]
    ),
    "deep term": tree(
        "g.rtg",
        "S -> f(S). S -> a.",
        lambda n: f"{'f(' * n}a{')' * n}",
        "parse --input in --limit 0",
    ),
    "dependency chain": tree(
        "g.dep",
        "words X: a. X -r-> X after.",
        conllu_chain,
        *(f"linearize --input in --format {form}" for form in ("conllu", "svg")),
    ),
}


def seconds(shape: Shape, command: str, size: int) -> float:
    files, (name, *options) = shape.files(size), command.split()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for file, text in files.items():
            Path(file).write_text(text, "utf-8")
        output = io.StringIO()
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
            gc.collect()
            began = time.perf_counter()
            status = main([name, next(iter(files)), *options])
            taken = time.perf_counter() - began
    assert status < 2, output.getvalue()[-300:]
    return taken


def scaling() -> Iterator[Row]:
    for name, shape in SHAPES.items():
        growths = []
        for command in shape.commands:
            small = min(seconds(shape, command, _SMALL) for _ in range(2))
            large = seconds(shape, command, 10 * _SMALL)
            growths.append((large / small, large, command.replace(" --input in", "")))
        growth, large, command = max(growths)
        measured = f"{growth:.0f}x, {duration(large)}: {command[:22]}"
        yield Row(
            f"{name}, ten times the size", measured, f"< {_MOST_GROWTH}x", growth < _MOST_GROWTH
        )


SECTIONS = {"scaling": scaling}
