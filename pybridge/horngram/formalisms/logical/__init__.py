"""Kirman's logical grammars: constraints in logic, linearizations in lambda calculus."""

from horngram.formalisms.format import NAME, Format

FORMAT = Format(
    "lg",
    "formalisms.logical.reader:read_logical",
    r"(?:strings|terms|constants)\s+\w[\w\s,]*\.|define\s+\S+\(.*:=|rule\s+\w\S*\s*(?:->|→)"
    r"|(?:word|constant)\s+[\w\"][^:;(>]*[:;]|where\s.*\(|let\s+\S+\s*=|\w[\w, ]*\s=\s",
    ("linearization",),
    extensions=("acg",),
    category=rf"(?:rule\s+|word\s[^:;]*:\s*|constant\s[^:]*:(?:[^;]*(?:->|→))?\s*){NAME}",
)
