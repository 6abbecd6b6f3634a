"""Words for lark's errors, placed where the slip is and not where the parser noticed it."""

import re
from typing import Any

from lark import Lark, UnexpectedInput, UnexpectedToken

from horngram.core.errors import GrammarError
from horngram.core.text.source import Source
from horngram.core.text.wording import quoted

_STRING = r'"(?:[^"\\]|\\.)*"'
_CODE = f"(?:{_STRING}|[^%])*"
_MOST_LINES_OF_A_STATEMENT = 30

_EXPECTED = {
    "$END": "the end of the file",
    "_ARROW": '"->"',
    "_EMPTY": '"ε"',
    "ATOM": "a value",
    "CATEGORY": "a category",
    "CHANCE": "a weight",
    "DISTANCE": "a signed distance",
    "FACTOR": "a number",
    "FORM": "a word",
    "RELATION": "a relation such as -subj->",
    "SIDE": '"before" or "after"',
    "FEATURE_NAME": "a feature",
    "_FREE": '"&"',
    "ARGUMENTS": "arguments in brackets",
    "ID": "a name",
    "LABEL": "a label or a word",
    "NAME": "a name",
    "NUMBER": "a number",
    "SYMBOL": "a word or a variable",
    "TERM": "a constant",
    "TREE_NAME": "the name of a tree",
    "VARIABLE": "a ?variable",
}

_CONTEXT_FREE = (
    "; here each category has its words in brackets, as in S(X Y) -> NP(X) VP(Y). and NP(dogs)."
)


def syntax_error(source: Source, text: str, parser: Lark, error: UnexpectedInput) -> GrammarError:
    """`text` is what the parser saw, in which parts of the source may be masked."""
    if (end := _unended(parser, text, error)) is not None:
        return source.error(end, 'expected "." at the end of this statement')
    text, at = source.text, error.pos_in_stream or 0
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        at, found = error.token.end_pos or 0, "the end of the file"
    elif text[at] == '"' and not re.match(r'"([^"\\\n]|\\.)*"', text[at:]):
        return source.error(at, "this quotation mark is never closed")
    else:
        found = quoted(re.findall(r"\w+|->|.", text[at : at + 40], re.S)[0])
    stopped: Any = error.interactive_parser
    terminals = stopped.accepts() if stopped else ()
    expected = sorted(filter(None, {_describe(parser, name) for name in terminals}))
    hint = _hint(source, at, expected)
    return source.error(at, f"expected {' or '.join(expected)}, but found {found}{hint}")


def _hint(source: Source, at: int, expected: list[str]) -> str:
    line = source.text[source.text.rfind("\n", 0, at) + 1 :].partition("\n")[0]
    code = re.sub(_STRING, "", re.findall(_CODE, line)[0]).rstrip()
    for opening, closing in ("()", "[]", "{}") if code.endswith(".") else ():
        if code.count(opening) > code.count(closing):
            return f'; this line lacks a "{closing}"'
    if re.search(r"\)\s*\|\s*$", source.text[max(at - 80, 0) : at]):
        return "; alternatives stand in round brackets, as in S(X) -> (A(X) | B(X))."
    is_bare = expected == ['"("', '"["'] or (source.name.endswith(".rcg") and "(" not in code)
    return _CONTEXT_FREE if is_bare and "->" in code else ""


def _unended(parser: Lark, text: str, error: UnexpectedInput) -> int | None:
    """The end of an earlier line at which a period would mend the line of the error."""
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return None
    at, ends = error.pos_in_stream or 0, list[int]()
    start, stop = text.rfind("\n", 0, at) + 1, (text + "\n").index("\n", at)
    while start and len(ends) < _MOST_LINES_OF_A_STATEMENT:
        earlier = text.rfind("\n", 0, start - 1) + 1
        code = re.findall(_CODE, text[earlier : start - 1])[0].rstrip()
        if code.endswith("."):
            break
        ends += [earlier + len(code)] if code else []
        start = earlier
    for end in ends:
        try:
            parser.parse(f"{text[start:end]}.{text[end:stop]}")
        except UnexpectedInput as later:
            if not isinstance(later, UnexpectedToken) or later.token.type != "$END":
                continue
        return end
    return None


def _describe(parser: Lark, terminal: str) -> str | None:
    if terminal in _EXPECTED:
        return _EXPECTED[terminal]
    pattern = parser.get_terminal(terminal).pattern
    return quoted(pattern.value) if pattern.type == "str" and pattern.value.isprintable() else None
