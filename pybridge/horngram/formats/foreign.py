"""Names the formats that Horngram does not read, in place of a syntax error that would mislead."""

import re

from horngram.core.text.source import Source

_OPENING = 20_000
_SIGNS = {
    "a Lark grammar": r"^%(?:import|ignore|declare) |^\??start\s*:(?!=)",
    "an Alto grammar (IRTG)": r"^interpretation\s+\w+\s*:\s*\w+\.",
    "a GF module": r"^(?:incomplete\s+)?(?:abstract|concrete|resource)\s+\w+(?:\s+of\s+\w+)?\s*=",
    "an ANTLR grammar": r"^(?:(?:lexer|parser)\s+)?grammar\s+\w+\s*;",
    "a yacc or Bison grammar": r"^%token\b|^%%\s*$",
    "a grammar in BNF": r"^\s*<?[\w -]+>?\s*::=",
    "an XMG metagrammar, which XMG has to compile first": (
        r"^class\s+\w+[^\n]*\n(?:.*\n){0,6}\s*(?:<syn>|declare\s)"
    ),
    "a file of GenI's trees": r"^\w[\w:]*\s*\([^()\n]*\)\s*(?:initial|auxiliary)\b",
}


def refuse_foreign(source: Source) -> None:
    for name, sign in _SIGNS.items():
        if found := re.search(sign, source.text[:_OPENING], re.M):
            message = f"this looks like {name}; Horngram does not read that format"
            raise source.error(found.start(), message) from None
