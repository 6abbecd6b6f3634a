"""Kahane's atomic dependency grammars, and grammars read off treebanks."""

from horngram.formalisms.format import NAME, Format

FORMAT = Format(
    "dep",
    "formalisms.dependency.reader:read_dependency",
    r'words\s+(?!->|-->|→)[^(\n]*?:(?:\s|$|[^\s(]+[,.])|root\s+[\w"][^(>→]*\.\s*(?:%|$)'
    r"|.*?\S\s*-[^\s>-]\S*(?:->|→).*\s(?:before|after|at\s+[+-]?\d+)"
    r"(?:\s+[a-z ]+\d+)?\s*(?:\[.*\])?\s*\.",
    category=rf"(?!root\s+[^-])(?:words\s+(?!-))?{NAME}",
)
