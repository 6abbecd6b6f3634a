"""A whole command with a very large lexicon, beside the same grammar with a tiny one."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.harness import ROOT, Row, duration, whole_command

_TAGS = ("N", "V", "A")
_SENTENCE = "w0 w1 w2"


def entries(template: str, size: int) -> str:
    numbers = ("sg", "pl")
    return "".join(
        template.format(word=f"w{n}", tag=_TAGS[n % 3], number=numbers[n // 3 % 2], count=1 + n % 7)
        + "\n"
        for n in range(size)
    )


def rcg(size: int) -> dict[str, str]:
    rules = "S(X Y Z) -> N[num=?n](X) V[num=?n](Y) A(Z).\n"
    return {"g.rcg": rules + entries("{tag}[num={number}]({word}).", size)}


def cfg(size: int) -> dict[str, str]:
    return {"g.cfg": "S -> N V A\n" + entries("{tag} -> '{word}'", size)}


def discodop(size: int) -> dict[str, str]:
    rules = "ROOT\tN\tVP\t01\t1\nVP\tV\tA\t01\t1\n"
    return {"g.rules": rules, "g.lex": entries("{word}\t{tag} {count}", size)}


def xmg(size: int) -> dict[str, str]:
    def node(kind: str, category: str, *below: str) -> str:
        features = (
            f'<f name="cat"><sym value="{category}"/></f><f name="num"><sym varname="@N"/></f>'
        )
        return f'<node type="{kind}"><narg><fs>{features}</fs></narg>{"".join(below)}</node>'

    trees = {
        "N": node("std", "np", node("anchor", "N")),
        "V": node("std", "s", node("subst", "np"), node("anchor", "V")),
        "A": node("std", "s", node("foot", "s"), node("anchor", "A")),
    }
    semantics = (
        '<semantics><literal><predicate><sym varname="@P"/></predicate></literal></semantics>'
    )
    interface = '<interface><fs><f name="rel"><sym varname="@P"/></f></fs></interface>'
    entry = '<entry name="{0}"><family>{0}</family><tree id="{0}">{1}</tree>{2}</entry>'
    body = "".join(entry.format(name, root, semantics + interface) for name, root in trees.items())
    return {
        "g.xml": f"<grammar>{body}</grammar>",
        "lemmas": entries(
            "*ENTRY: {word}\n*CAT: {tag}\n*SEM: Rel[rel={word}]\n*FAM: {tag}\n", size
        ),
        "morph": entries("{word} {word} [pos={tag}; num={number};]", size),
    }


LEXICONS: dict[str, tuple[Callable[[int], dict[str, str]], int]] = {
    ".rcg with features": (rcg, 200_000),
    "NLTK's .cfg": (cfg, 200_000),
    "disco-dop's .lex": (discodop, 200_000),
    "XMG": (xmg, 30_000),
}


def arguments(folder: str, files: dict[str, str]) -> list[object]:
    for name, text in files.items():
        Path(folder, name).write_text(text, "utf-8")
    flags = [f"--{name}={Path(folder, name)}" for name in ("lemmas", "morph") if name in files]
    return ["parse", Path(folder, next(iter(files))), _SENTENCE, *flags]


def lexicons() -> Iterator[Row]:
    for name, (files, size) in LEXICONS.items():
        with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
            tiny, command = (
                whole_command(*arguments(small, files(3))),
                arguments(large, files(size)),
            )
            began = time.perf_counter()
            subprocess.run(
                [ROOT / "scripts" / "horngram", *command], capture_output=True, check=True
            )
            cold, cached = time.perf_counter() - began, whole_command(*command)
        for what, seconds, most in (("cold", cold, 20), ("cached", cached, 3)):
            measured = f"{duration(seconds)} against {duration(tiny)}: {seconds / tiny:.1f} times"
            yield Row(
                f"{name}, {size:,} words, {what}", measured, f"<= {most}", seconds <= most * tiny
            )


_RULES = "S(X) -> N[case=nom](X).\n"
_NOUN = """feature case: nom, acc, dat, gen.
template noun(G, Sg, Pl) {
    N[gen=G, num=sg, case=nom](Sg).
    N[gen=G, num=sg, case=gen](Sg+s).
    N[gen=G, num=pl, case=nom](Pl).
    N[gen=G, num=pl, case=dat](Pl+n).
}
"""


def paradigms(forms: int) -> dict[str, dict[str, str]]:
    """One lexicon, written in each way."""
    nouns = [("mfn"[n % 3], f"Wort{n}", f"Wort{n}e") for n in range(forms // 4)]
    flat = "".join(
        f'N[gen={g}, num=sg, case=nom]("{sg}").\nN[gen={g}, num=sg, case=gen]("{sg}s").\n'
        f'N[gen={g}, num=pl, case=nom]("{pl}").\nN[gen={g}, num=pl, case=dat]("{pl}n").\n'
        for g, sg, pl in nouns
    )
    uses = "".join(f'noun({g}, "{sg}", "{pl}").\n' for g, sg, pl in nouns)
    table = "".join("\t".join(row) + "\n" for row in [("G", "Sg", "Pl"), *nouns])
    return {
        "flat": {"g.rcg": _RULES + flat},
        "templates": {"g.rcg": _RULES + _NOUN + uses},
        "a table": {"g.rcg": f'{_RULES}{_NOUN}include "n.tsv" as noun.', "n.tsv": table},
    }


def _loading_seconds(files: dict[str, str]) -> float:
    """The CPU time of `load` in a new process, with nothing in the cache."""
    program = (
        "import horngram, sys, time; horngram.loads('S(a).'); began = time.process_time();"
        "grammar = horngram.load(sys.argv[1]); print(time.process_time() - began);"
        "assert grammar.recognize('Wort7e')"
    )
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", program, str(arguments(folder, files)[1])]
        environment = os.environ | {"PYTHONPATH": str(ROOT / "pybridge"), "HORNGRAM_CACHE": folder}
        return float(subprocess.check_output(command, env=environment))


def templates() -> Iterator[Row]:
    small, large = paradigms(10_000), paradigms(100_000)
    flat = _loading_seconds(large.pop("flat"))
    for way, files in large.items():
        seconds, tenth = _loading_seconds(files), _loading_seconds(small[way])
        for what, other, most in (("the flat file", flat, 2), ("10,000", tenth, 12)):
            measured = f"{duration(seconds)} against {duration(other)}: {seconds / other:.1f} times"
            yield Row(
                f"100,000 forms by {way}, to {what}",
                measured,
                f"<= {most}",
                seconds <= most * other,
            )


SECTIONS = {"lexicons": lexicons, "templates": templates}
