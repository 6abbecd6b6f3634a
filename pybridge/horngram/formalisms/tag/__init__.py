"""Tree-adjoining grammars and TT-MCTAG, after Kallmeyer and Parmentier."""

from horngram.formalisms.format import Format

FORMAT = Format(
    "tag",
    "formalisms.tag.reader:read_tag",
    r"(?:start\s+\S+\s+)?(?:tree\s+[^=(]+=(?!>)|tuple\s+[^\s(>-]+\s*:)",
    ("rank",),
    category=r"tree\s[^=]*=\s*\(\s*([^\s()\[@!*]+)",
)
