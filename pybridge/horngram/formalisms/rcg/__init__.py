"""Range concatenation grammars, and so also MCFG, LCFRS and CFG."""

from horngram.formalisms.format import HEAD, Format

FORMAT = Format(
    "rcg",
    "formalisms.rcg.reader:read_rcg",
    r'(?:start\s+\S+\s+)?(?:gaps\s*\.|(?:"(?:[^"\\\n]|\\.)*"|(?:(?!->)[^\s(\["])+)\s*'
    r"(?:\[(?:(?!->)[^\n])*\]\s*)?\((?!\d+\)\[))",
    ("allow_prolog",),
    category=HEAD,
)
