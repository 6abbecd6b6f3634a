"""A whole command with a very large lexicon, beside the same grammar with a tiny one."""

import subprocess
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


SECTIONS = {"lexicons": lexicons}
