"""Reads a file of DCG rules. Prolog's own reader does the reading, and runs nothing."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from horngram.core.grammar.builder import WrittenRcg
from horngram.core.prolog.text import atom
from horngram.core.resources import folder
from horngram.core.text.source import Files, Source
from horngram.engine.query import read_tokens
from horngram.engine.session import session
from horngram.formalisms.base import Options
from horngram.formalisms.rcg.reader import NOT_ALLOWED
from horngram.formats.dcg.lowering import Lowering
from horngram.formats.dcg.model import DcgModel


def read_dcg(source: Source, options: Options, files: Files) -> DcgModel:
    text = "%" + source.text[1:] if source.text.startswith("#!") else source.text
    may_run = str(bool(options.allow_prolog) or _is_bundled(source)).lower()
    [reading] = read_tokens(session.call("dcg", f"read_dcg({may_run},Input)", f"{atom(text)}.\n"))
    if reading.name != "dcg":
        offset, *message = reading.args
        raise source.error(min(offset, len(text)), message[0] if message else NOT_ALLOWED)
    heads, rules, repeats, quotes, edits, rule_texts = reading.args
    if not heads:
        raise source.error(0, "the file has no --> rules")
    lowering = Lowering(source, heads, rules, quotes)
    for offset, earlier in repeats:
        lowering.builder.warn(offset, f"repeats line {source.line_at(earlier)}, and counts once")
    by_indicator = {f"{name}//{arity}": p for (name, arity), p in lowering.nonterminals.items()}
    first = next(iter(by_indicator.values()))
    written = lowering.builder.build(by_indicator.get(options.start or "", options.start), [first])
    written = replace(written, rcg=replace(written.rcg, is_dcg=True))
    if edits != "none":
        written = _with_code(written, files.absolute(Path(source.name)), _edited(text, edits))
    return DcgModel(written, lowering.nonterminals, lowering.terminals, rule_texts, text)


def _is_bundled(source: Source) -> bool:
    """Such a program is Horngram's own. Its text tells, since anyone can choose a name."""
    return any(source.text == path.read_text("utf-8") for path in folder("grammars").glob("*.pl"))


def _with_code(written: WrittenRcg, path: Path, code: str) -> WrittenRcg:
    return replace(written, rcg=replace(written.rcg, own_code=((str(path), code),)))


def _edited(text: str, edits: Sequence[Any]) -> str:
    """Every line keeps its number."""
    pieces, done = list[str](), 0
    for start, end, replacement in edits:
        pieces += (text[done:start], replacement, "\n" * text.count("\n", start, end))
        done = end
    return "".join([*pieces, text[done:]])
