"""The word lists that disco-dop, bitpar, rparse and treetools keep beside their rules."""

import re
from pathlib import Path

from horngram.core.errors import GrammarError
from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.rcg import Call, Clause
from horngram.core.text.source import Files
from horngram.formalisms.base import Options
from horngram.formats.scanner import read_weight

_FIELD = re.compile(r"[^ \t]+")
_TABBED = re.compile(r"\A\S[^\t]*?(?= *\t(?:\s*+\S++\s++\S++)++\s*\Z)|[^ \t]+")
"""All before the first tab is the word, if tags with their weights come after it."""


def add_lexicon(builder: RcgBuilder, options: Options, files: Files, suffix: str = "") -> None:
    """Adds `word TAG count TAG count ...` lines as clauses for TAG + `suffix`."""
    rules = builder.source
    plain = Path(rules.name).parent / f"{Path(rules.name.removesuffix('.gz')).stem}.lex"
    path = options.lexicon or next(filter(files.has, (plain, Path(f"{plain}.gz"))), plain)
    if options.lexicon is None and not files.has(path):
        message = f"these rules need a lexicon: put it in {path.name}, or name it with --lexicon"
        raise GrammarError(message, rules.name)
    source = files.read(path)
    for empty in (file for file in (rules, source) if not file.text.strip()):
        raise GrammarError("is empty", empty.name)
    builder.source = source
    for offset, line in source.lines():
        word, *fields = (_TABBED if "\t" in line.strip() else _FIELD).finditer(line)
        if not fields or len(fields) % 2:
            message = "expected a word, then a tag and a weight for each of its tags"
            raise source.error(offset + len(line.rstrip()), message)
        for tag, count in zip(fields[::2], fields[1::2], strict=True):
            weight = read_weight(count[0], source, offset + count.start())
            clause = Clause(Call(tag[0] + suffix, ((word[0],),)), weight=weight)
            builder.add(clause, offset + tag.start(), counted=True)
            if suffix:
                builder.labels[tag[0] + suffix] = tag[0]
    builder.source = rules
