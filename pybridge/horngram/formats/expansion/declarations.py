"""Declared features: their values, their groups, and their names as a short way to pass them on."""

import re
from collections.abc import Iterator

from horngram.core.lazy import cached_property
from horngram.core.text.wording import suggestion, unquoted
from horngram.formats.expansion.marks import STRING, items, marks, uncommented
from horngram.formats.expansion.origins import Origin, Written

_ATOM = rf'{STRING}|[^\s()\[\]{{}},="%|?<][^\s()\[\]{{}},="%|]*+'
_NAME = r"[^\W\d][\w-]*+"
_DECLARATION = re.compile(
    rf"(feature|group)\s+({_NAME}(?:\s*,\s*{_NAME})*)\s*"
    rf"(?::\s*((?:{_ATOM})(?:\s*,\s*(?:{_ATOM}))*)\s*)?"
)
_ITEM = re.compile(
    rf"\s*(?:(?P<sign>[+-])?(?P<name>{_ATOM})\s*"
    rf"(?:(?P<equals>=)\s*(?:\?\w+\s*(?::\s*|$))?(?P<value>.*?))?)?\s*",
    re.S,
)
_ATOMS = re.compile(rf"(?:{_ATOM})(?:\s*\|\s*(?:{_ATOM}))*")
_FORMS = {
    "feature": "feature num: sg, pl. or, for any value, feature sem.",
    "group": "group agr: per, num.",
}


class Features:
    def __init__(self, declarations: list[Written], notation: str) -> None:
        self._notation = notation
        self._values: dict[str, list[str]] = {}
        self._groups: dict[str, list[str]] = {}
        self._declared: dict[str, Written] = {}
        for written in declarations:
            self._declare(written)
        for name in self._groups:
            self._groups[name] = list(dict.fromkeys(self._members(name)))

    def spelt_out(self, text: str, origin: Origin) -> str:
        """With `num=?num` for `num`, and the members for a group. It checks the values too."""
        if not self._in_doubt.search(text):
            return text
        text = uncommented(text, self._notation)
        edits = [edit for at in self._brackets(text) for edit in self._edits(text, at, origin)]
        for start, end, new in sorted(edits, reverse=True):
            text = text[:start] + new + text[end:]
        return text

    def _declare(self, written: Written) -> None:
        text = uncommented(written.text, self._notation)
        kind, found = text.split()[0], _DECLARATION.fullmatch(text.removesuffix("."))
        if self._notation == "lg":
            raise written.error("a logical grammar has no features")
        if not found or not text.endswith(".") or (kind == "group" and not found[3]):
            raise written.error(f"this is written as in: {_FORMS[kind]}")
        listed = [unquoted(atom) for atom in re.findall(_ATOM, found[3] or "")]
        for name in re.findall(_NAME, found[2]):
            if earlier := self._declared.get(name):
                where = f"{earlier.source.name}:{earlier.place.line}"
                raise written.error(f"{name} is already declared at {where}")
            self._declared[name] = written
            (self._groups if kind == "group" else self._values)[name] = listed

    def _members(self, name: str) -> Iterator[str]:
        for member in self._groups[name]:
            if member in self._values:
                yield member
            elif member not in self._groups:
                hint = suggestion(member, self._declared)
                raise self._declared[name].error(f"no feature {member} is declared{hint}")
            elif list(self._declared).index(member) >= list(self._declared).index(name):
                raise self._declared[name].error(f"the group {member} must come before {name}")
            else:
                yield from self._groups[member]

    @cached_property
    def _in_doubt(self) -> re.Pattern[str]:
        """Nearly all of a lexicon is plainly right, and is spared the closer look."""
        doubts = [rf'(?:{_NAME}\s*[,\]]|[%"+-])']
        for name, values in self._values.items():
            value = "|".join(re.escape(value) for value in values if re.fullmatch(r"\w+", value))
            right = rf"=(?:(?:{value})(?:\|(?:{value}))*|\?\w+)[,\]]"
            doubts += [rf"{re.escape(name)}(?![\w-])(?!{right})"] * bool(values)
        return re.compile(rf"[\[,]\s*+(?:{'|'.join(doubts)})")

    def _brackets(self, text: str) -> Iterator[int]:
        """In a term of a .cg, square brackets apply a function."""
        outermost, depth = "", 0
        for mark, start, _ in marks(text, self._notation):
            outermost = outermost if depth else mark
            depth += (mark in "([") - (mark in ")]")
            if mark == "[" and (self._notation != "cg" or outermost == "["):
                yield start

    def _edits(self, text: str, opening: int, origin: Origin) -> Iterator[tuple[int, int, str]]:
        spans, _ = items(text, self._notation, opening)
        found = [item for span in spans if (item := _ITEM.fullmatch(text, *span)) and item["name"]]
        given = {unquoted(i["name"]) for i in found if i["name"] not in self._groups}
        for item in found:
            name = unquoted(item["name"])
            if item["sign"] or item["equals"]:
                self._check(name, item, origin)
            elif name in self._declared:
                names = [n for n in self._groups.get(name, ()) if n not in given]
                names += [name] * (name in self._values)
                if not names:
                    message = f"every feature of {name} is given here already"
                    raise origin.error(message, text, item.start("name"))
                given.update(names)
                passed = (f"{n}=?{n.replace('-', '_')}" for n in names)
                yield *item.span("name"), ", ".join(passed)
            elif re.fullmatch(_NAME, name):
                message = f"no feature or group {name} is declared{self._hint(name)}"
                raise origin.error(message, text, item.start("name"))

    def _hint(self, name: str) -> str:
        owners = (feature for feature, values in self._values.items() if name in values)
        return next((f"; write {o}={name}" for o in owners), suggestion(name, self._declared))

    def _check(self, name: str, item: re.Match[str], origin: Origin) -> None:
        values, part = self._values.get(name), "sign" if item["sign"] else "value"
        if not values or not item[part]:
            return
        atoms = re.findall(_ATOM, item[part]) if _ATOMS.fullmatch(item[part]) else [item[part]]
        for atom in atoms:
            if unquoted(atom) not in values:
                hint = suggestion(unquoted(atom), values) or f"; it has {', '.join(values[:20])}"
                at = item.start(part) + item[part].index(atom)
                raise origin.error(f"{atom} is no value of {name}{hint}", item.string, at)
