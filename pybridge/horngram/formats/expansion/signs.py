"""Quick looks at a whole text, which spare a plain grammar the expansion, and its import."""

import re

NOTATIONS = ("rcg", "cg", "tag", "dep", "rtg", "lg")
KEYWORDS = {
    "include": r'\s*"',
    "template": r"\s+[\w-]+\s*[({]",
    "pattern": r"\s+/\S+/(?:\s+as\s|\.\s)",
    "feature": r"\s+[^\W\d][\w-]*\s*[:,.=]",
    "group": r"\s+[^\W\d][\w-]*\s*[:,.=]",
}
"""Each is an ordinary name, unless this follows it."""
# A bar between the values of a feature, which is the common one, has no blank before it.
_BAR = re.compile(r"\|(?:(?<=\s\|)|(?![^\[\]()]*+\]))")
_DECLARATIONS = [re.compile(word + rest) for word, rest in KEYWORDS.items()]
_NAMED = re.compile(r"[.\n][^\S\n]*+[\w-]++:\s")
_LEFT_OF_STATEMENT = re.compile(r"(?:\A|\n|\A[^%#\n]*\.|\n[^%#\n]*\.)[^\S\n]*\Z")
_INCLUDED = re.compile(r'^\s*include\s*"[^"\n]*\.(\w+)"', re.M)
_TEMPLATE = re.compile(r"\btemplate\s+([\w-]+)")
_OPENING = 20_000


def is_plain(text: str, notation: str) -> bool:
    """False may be a false alarm, which costs a closer look and changes nothing."""
    return notation not in NOTATIONS or not (
        any(declaration.search(text) for declaration in _DECLARATIONS)
        or (notation != "lg" and may_have_choices(text))
        or (":" in text and _NAMED.search("\n" + text))
    )


def may_have_choices(text: str) -> bool:
    return ")?" in text or ("|" in text and _BAR.search(text) is not None)


def declares(text: str) -> bool:
    """Whether a line has an include, a template or a feature's declaration."""
    return any(
        _LEFT_OF_STATEMENT.search(text[max(found.start() - 200, 0) : found.start()])
        for declaration in _DECLARATIONS
        for found in declaration.finditer(text)
    )


def without_declarations(text: str) -> tuple[str, list[str]]:
    """The text, without lines that look alike in all notations; and what extensions it includes."""
    uses = [rf"{name}\s*\(" for name in set(_TEMPLATE.findall(text[:_OPENING]))]
    openings = "|".join([*(word + rest for word, rest in KEYWORDS.items()), *uses, r"\}"])
    opening = rf"(?m)(?:^|(?<=\. ))[^\S\n]*(?:(?:{openings})(?:[^{{\n]*\{{|.*)|[\w-]+:\s)"
    rest = re.sub(opening, "", text)
    return rest, [extension.lower() for extension in _INCLUDED.findall(text)]
