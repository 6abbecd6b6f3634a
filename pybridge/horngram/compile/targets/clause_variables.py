"""The features and goals of one clause as Prolog text, under the author's own names."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import count

from horngram.compile.features.encoding import ClauseCells, Path
from horngram.core.grammar.features import Cell, atom_cell
from horngram.core.grammar.rcg import Code
from horngram.core.grammar.terms import atom_text, prolog_text, term_cell
from horngram.core.prolog.source import QUOTED, is_variable, tokens, with_tokens
from horngram.core.prolog.text import ANONYMOUS, listing

FEATURE_PREFIX = "_F_"
_FEATURE_VARIABLE = re.compile(rf"{QUOTED}|\?\w+")


class ClauseVariables:
    def __init__(self, cells: ClauseCells, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._written = {cell.find(): name for name, cell in reversed(cells.variables.items())}
        self._names: dict[Cell, str] = {}

    def fresh(self, wanted: str) -> str:
        name = "".join(letter for letter in wanted if letter.isascii() and letter.isalnum())
        name = name[0].upper() + name[1:] if name[:1].isalpha() else f"V{name}"
        candidates = (f"{name}{number or ''}" for number in count())
        name = next(candidate for candidate in candidates if candidate not in self._taken)
        self._taken.add(name)
        return name

    def value(self, cell: Cell) -> str:
        """As an argument. A structure is a dict, with one tag so that equal ones are identical."""
        text = prolog_text(term_cell("f", [cell]), self._variable)[2:-1]
        return with_tokens(text, lambda t: "fs{" if t == "_{" else t) if "_{" in text else text

    def pair(self, path: Path, cell: Cell | None) -> str:
        """`agr:num=sg`. A value that has no name is called after its feature."""
        cell = cell.find() if cell else Cell()
        self._written.setdefault(cell, path[-1])
        steps = map(atom_cell, reversed(path))
        name = reduce(lambda inner, outer: term_cell(":", [outer, inner]), steps)
        return self.value(term_cell("=", [name, cell]))

    def alternatives(self) -> list[tuple[str, str]]:
        """Each variable written so far that has some, with their list."""
        named = ((name, sorted(cell.atoms or ())) for cell, name in self._names.items())
        return [(name, listing(map(atom_text, atoms))) for name, atoms in named if atoms]

    def inline(self, code: Code, given: dict[str, str]) -> str:
        """The author's goal, with the `given` text for variables, and its others kept apart."""
        names = {ANONYMOUS: ANONYMOUS, **given}

        def renamed(token: str) -> str:
            if not is_variable(token):
                return token
            return names.get(token) or names.setdefault(token, self.fresh(token))

        text = with_tokens(_readable(code), renamed).strip()
        return text + "\n    " * ("%" in text.rpartition("\n")[2])

    def _variable(self, cell: Cell) -> str:
        if cell not in self._names:
            self._names[cell] = self.fresh(self._written.get(cell, "V"))
        return self._names[cell]


def _readable(code: Code) -> str:
    """As it was written, with its operators, unless that spells a quoted text differently."""
    mentioned = set(tokens(code.prolog))

    def variable(match: re.Match[str]) -> str:
        name = FEATURE_PREFIX + match[0][1:]
        return name if match[0][0] == "?" and name in mentioned else match[0]

    text = _FEATURE_VARIABLE.sub(variable, code.written)
    is_same = all(token in mentioned for token in tokens(text) if token[0] in "'\"`")
    return text if is_same else code.prolog


def clause_text(head: str, neck: str, body: Sequence[str]) -> str:
    """A variable that occurs once is left without a name."""
    text = f"{head} {neck}\n    " + ",\n    ".join(body) + "." if body else f"{head}."
    once = {token for token, times in Counter(tokens(text)).items() if times == 1}
    return with_tokens(text, lambda t: ANONYMOUS if t in once and is_variable(t) else t)
