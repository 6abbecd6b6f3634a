"""Tells a grammar's format from its text, and hands it to the reader of that format."""

import importlib
import re
from pathlib import Path
from typing import NamedTuple

from horngram.core.errors import UsageError
from horngram.core.text.source import Files, Source
from horngram.core.text.wording import suggestion
from horngram.formalisms.base import Model, Options


class _Format(NamedTuple):
    module: str
    reader: str
    """Named, not imported, so that a command loads only the reader that it needs."""
    signature: str
    """How a rule of this format begins, at the start of a line."""
    options: tuple[str, ...] = ()
    """What it takes besides the start symbol. If that is a file, the reader also gets `Files`."""


_NUMBER = r"[\d.][\w./+-]*"
_FORMATS = {
    "xmg": _Format(
        "formats.xmg.grammar",
        "read_xmg",
        r"<[?!]|</?\w[^<>]*>\s*(?:<|$)",
        ("lemmas", "morph", "bare_leaves", "rank"),
    ),
    "tag": _Format(
        "formalisms.tag.reader",
        "read_tag",
        r"(?:start\s+\S+\s+)?(?:tree\s+[^=(]+=(?!>)|tuple\s+[^\s(>-]+\s*:)",
        ("rank",),
    ),
    "lg": _Format(
        "formalisms.logical.reader",
        "read_logical",
        r"(?:strings|terms|constants)\s+\w[\w\s,]*\.|define\s+\S+\(.*:=|rule\s+\w\S*\s*(?:->|→)"
        r"|(?:word|constant)\s+[\w\"][^:;(>]*[:;]|where\s.*\(|let\s+\S+\s*=|\w[\w, ]*\s=\s",
        ("linearization",),
    ),
    "dep": _Format(
        "formalisms.dependency.reader",
        "read_dependency",
        r'words\s+(?!->|-->|→)[^(\n]*?:(?:\s|$|[^\s(]+[,.])|root\s+[\w"][^(>→]*\.\s*(?:%|$)'
        r"|.*?\S\s*-[^\s>-]\S*(?:->|→).*\s(?:before|after|at\s+[+-]?\d+)\s*(?:\[.*\])?\s*\.",
    ),
    "rustomata": _Format(
        "formats.lcfrs.rustomata",
        "read_rustomata",
        r"initial\s*:\s*\[|\S+\s*(?:→|->|=>)\s*\[\s*(?:\[|T\s|Nt\s)",
    ),
    "tulipa": _Format(
        "formats.lcfrs.tulipa",
        "read_tulipa",
        r"#\s*start\s+\S+$|(?![CSHOG]:)[^\s(]+\s*\(\s*\[(?:(?=.*\[(?!\d+\]))|(?<!\d\(\[)).*-->",
    ),
    "rparse": _Format(
        "formats.lcfrs.rparse",
        "read_rparse",
        r"(?:[CSHOG]:\S+\s.*)?\S*\d'?\(\[\d.*-->|\d[\d.eE +-]*:\S+\s+-->.*\[\[\[",
        ("lexicon",),
    ),
    "mcfg": _Format(
        "formats.lcfrs.albro",
        "read_albro",
        r'\(\*|(?:[\d.]+\s*/\s*[\d.]+\s+)?[^\s(]+\s*-->\s*(?:"|[^\n"]*\[\s*\d+\s*,)',
    ),
    "rcg": _Format(
        "formalisms.rcg.reader",
        "read_rcg",
        r'(?:start\s+\S+\s+)?(?:gaps\s*\.|(?:"(?:[^"\\\n]|\\.)*"|(?:(?!->)[^\s(\["])+)\s*'
        r"(?:\[(?:(?!->)[^\n])*\]\s*)?\((?!\d+\)\[))",
    ),
    "rtg": _Format(
        "formalisms.rtg.reader",
        "read_rtg",
        r"""(?:start\s+\S+\s+)?[^\s(\[]+\s*(?:\[.*\])?\s*(?:->|→|<-|←)\s*(?:"[^"]*"|[^\s(\['"|]+)"""
        r"(?:\s*\(|(?:\s*\[[\d./]+\])?\s*\.(?:\s|$))",
    ),
    "cg": _Format("formalisms.commutative.reader", "read_commutative", r"(?!)"),
    "nltk": _Format("formats.nltk.grammar", "read_nltk", r"[^\s(\[]+(?:\[.*\]\S*)?\s*(?:->|→)"),
    "discodop": _Format(
        "formats.lcfrs.discodop",
        "read_discodop",
        rf"(?:\S+[^\S\n]+){{2,3}}[01][01,]*[^\S\n]+{_NUMBER}\s*$",
        ("lexicon",),
    ),
    "bitpar": _Format(
        "formats.lcfrs.discodop",
        "read_bitpar",
        rf"{_NUMBER}(?:[^\S\n]+\S+){{2,}}\s*$",
        ("lexicon",),
    ),
}
_BY_EXTENSION = {
    "acg": "lg",
    "xml": "xmg",
    "cfg": "nltk",
    "pcfg": "nltk",
    "fcfg": "nltk",
    "wmcfg": "mcfg",
    "pmcfg": "rustomata",
    "rules": "discodop",
}
_LINES_CONSIDERED = 20
_COLUMNS_CONSIDERED = 4000


def read_grammar(source: Source, options: Options, files: Files, hint: str | None = None) -> Model:
    """`hint` is a format, or an extension, which decides only where the text does not."""
    if hint is not None and hint.lstrip(".") not in (known := [*_FORMATS, *_BY_EXTENSION]):
        raise UsageError(f"there is no notation called {hint}{suggestion(hint, known)}")
    extension = (hint or Path(source.name).suffix).lstrip(".").lower()
    name = hint if hint in _FORMATS and hint != "rcg" else _detect(source, extension)
    source = Source(source.name, source.text, extension)
    chosen = _FORMATS[name]
    for option, value in vars(options).items():
        if value is not None and option not in ("start", "engine", *chosen.options):
            flag = "from" if option == "linearization" else option.replace("_", "-")
            raise UsageError(f"{source.name} is read as {name}, which takes no --{flag}")
    reader = getattr(importlib.import_module(f"horngram.{chosen.module}"), chosen.reader)
    reads_files = not {"lexicon", "lemmas"}.isdisjoint(chosen.options)
    model: Model = reader(source, options, files) if reads_files else reader(source, options)
    return model


def _detect(source: Source, extension: str) -> str:
    """The first rules vote, so that a slip in one of them is reported by the right reader."""
    expected = _BY_EXTENSION.get(extension, extension)
    votes = dict.fromkeys(_FORMATS, 0.0)
    votes[expected if expected in votes else "rcg"] += 0.5
    considered = 0
    for _, line in source.lines():
        line = line.strip()[:_COLUMNS_CONSIDERED]
        if line[0] in "#%" and not line.startswith("#start "):
            continue
        if name := next((n for n, f in _FORMATS.items() if re.match(f.signature, line)), None):
            votes[name] += 1
        considered += 1
        if considered == _LINES_CONSIDERED:
            break
    name = max(votes, key=votes.__getitem__)
    if name == "rcg" and extension != "rcg":
        # The two notations look alike, and in .rcg the operators are ordinary words.
        unquoted = re.sub(r'"(?:[^"\\\n]|\\.)*"|%.*', "", source.text)
        return "cg" if extension == "cg" or re.search(r"[&⊗⊙λ\\]", unquoted) else name
    return name
