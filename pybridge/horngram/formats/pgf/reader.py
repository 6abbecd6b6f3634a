"""Reads versions 2.1 and 1.0 of the format. A language is kept only once it is asked for."""

from collections.abc import Callable
from itertools import chain

from horngram.core.errors import GrammarError
from horngram.formats.pgf.binary import Cursor
from horngram.formats.pgf.grammar import (
    BIND_WORD,
    LITERALS,
    Abstract,
    Function,
    Language,
    Mark,
    Pre,
    Rule,
    Symbol,
    Symbols,
    plain_symbols,
)

_VERSIONS = {b"\0\2\0\1": False, b"\0\1\0\0": True}
"""Whether each is the old one."""
_DEEPEST_PRE = 8
_LAST_BYTES = bytes(range(0x80))
_MARKS = {mark.value: mark for mark in Mark}
_PARTS = {
    "e": ("bie", "ee", "l", "n", "i", "n", "et", "e"),
    "p": ("iP", "i", "ip", "", "l", "p", "e"),
}
"""By its tag, the parts of an expression or a pattern. The letters are those of `_skip`."""
_Concrete = tuple[str, tuple[Symbols, ...]]


class Pgf:
    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data
        reader = _Reader(name, data)
        if "split" in reader.flags():
            message = "has its languages in other files; compile it without --split-pgf"
            raise GrammarError(message, name)
        self.abstract = reader.abstract()
        self.offsets = dict(reader.many(reader.skipped_language))
        if reader.offset < len(data):
            raise reader.corrupt("there is more after the last language")
        self._languages: dict[str, Language] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_languages": {}}

    def language(self, name: str) -> Language:
        if name not in self._languages:
            reader = _Reader(self.name, self.data)
            reader.offset = self.offsets[name]
            self._languages[name] = reader.language(name, self.abstract)
        return self._languages[name]


class _Reader(Cursor):
    def __init__(self, name: str, data: bytes) -> None:
        super().__init__(name, data)
        if data[:1] != b"\0":
            raise GrammarError("is not a grammar that GF has compiled", name)
        if (version := self.take(4)) not in _VERSIONS:
            number = f"{int.from_bytes(version[:2])}.{int.from_bytes(version[2:])}"
            raise GrammarError(f"has version {number} of PGF; Horngram reads 2.1 and 1.0", name)
        self._is_old = _VERSIONS[version]

    def flags(self) -> dict[str, object]:
        return dict(self.many(lambda: (self.identifier(), self._literal())))

    def _literal(self) -> object:
        readers: list[Callable[[], object]] = [self.string, self.integer, self.double]
        return self.entry(readers, "kind of literal")()

    # The abstract syntax

    def abstract(self) -> Abstract:
        name, start = self.identifier(), str(self.flags().get("startcat", "S"))
        functions = dict(self.many(self._function))
        return Abstract(name, start, functions, self.many(self._category))

    def _refused(self, name: str, what: str) -> GrammarError:
        return GrammarError(f"{name} has {what}, which Horngram does not read", self.name)

    def _function(self) -> tuple[str, Function]:
        name = self.identifier()
        arguments = self.many(lambda: self._argument(name))
        category = self._result(name)
        self.integer()
        if self.byte():
            self.many(lambda: self._skip("Pe"))  # Equations compute, and do not bear on parsing.
        if not 0 <= (probability := self.double()) <= 1:
            raise self.corrupt(f"{name} has the probability {probability}")
        return name, Function(tuple(arguments), category, probability)

    def _argument(self, function: str) -> str:
        self._skip("bi")
        if self.length():
            raise self._refused(function, "a higher-order type")
        return self._result(function)

    def _result(self, function: str) -> str:
        category = self.identifier()
        if self.length():
            raise self._refused(function, "a dependent type")
        return category

    def _category(self) -> str:
        name = self.identifier()
        if self.length():
            raise self._refused(name, "a dependent type")
        self.many(lambda: (self.double(), self.identifier()))
        self.take(0 if self._is_old else 8)
        return name

    def _skip(self, parts: str) -> None:
        """A capital is a list: of expressions, patterns or the hypotheses of a type."""
        simple = {"b": self.byte, "i": self.identifier, "n": self.integer, "l": self._literal}
        agenda = [(part, 1) for part in reversed(parts)]
        while agenda:
            part, times = agenda.pop()
            if not times:
                continue
            agenda.append((part, times - 1))
            if part in simple:
                simple[part]()
            elif part.isupper():
                agenda.append((part.lower(), self.length()))
            else:
                fixed = {"t": "HiE", "h": "bit"}.get(part)
                inner = fixed or self.entry(list(_PARTS[part]), "kind of expression")
                agenda += ((one, 1) for one in reversed(inner))

    # A language

    def skipped_language(self) -> tuple[str, int]:
        """The file has no index, so the only way to a language is through those before it."""
        name, offset, number = self.identifier(), self.offset, self.integer
        self._header()
        self.many(self._symbols)
        self._skip_table(self.identifier)
        for _ in range(1 if self._is_old else 2):
            self._skip_table(number)
        self.many(lambda: (number(), self.many(self._production)))
        self.many(self._sorts)
        number()
        return name, offset

    def _skip_table(self, key: Callable[[], object]) -> None:
        """Each key has a list of numbers, and a number ends with its only byte below 128."""
        for _ in range(self.length()):
            key()
            left = self.length()
            while left:
                left = len(self.take(left).translate(None, _LAST_BYTES))

    def _header(self) -> dict[str, object]:
        flags = self.flags()
        self.many(lambda: (self.identifier(), self.string()))
        return flags

    def language(self, name: str, abstract: Abstract) -> Language:
        flags, sequences = self._header(), self.many(self._symbols)

        def concrete() -> _Concrete:
            return self.identifier(), tuple(self.many(lambda: self.entry(sequences, "sequence")))

        functions = self.many(concrete)
        arities = {
            id(s): max((x[0] + 1 for x in s if type(x) is tuple), default=0) for s in sequences
        }
        needs = [max((arities[id(s)] for s in fields), default=0) for _, fields in functions]
        numbers = list(range(len(functions)))

        def of_one_argument() -> tuple[Symbols, ...]:
            function, fields = functions[number := self.entry(numbers, "function")]
            if needs[number] > 1:
                raise self.corrupt(f"{function} refers to an argument that it lacks")
            return fields

        def by_sort() -> dict[int, list[tuple[Symbols, ...]]]:
            return dict(self.many(lambda: (self.integer(), self.many(of_one_argument))))

        defaults, references = by_sort(), {} if self._is_old else by_sort()
        wholes = {
            sort: [fields[0] for fields in each if fields] for sort, each in references.items()
        }
        width = max((len(fields) for _, fields in functions), default=1)
        unchanged: tuple[Symbols, ...] = tuple(((0, field),) for field in range(width))

        def rule(sort: int) -> Rule:
            number, arguments = self._production()
            if number is None:
                return Rule(sort, None, arguments, unchanged)
            if not 0 <= number < len(functions):
                raise self.corrupt(f"there is no function {number}")
            function, fields = functions[number]
            declared = abstract.functions.get(function)
            if not declared or not needs[number] <= len(arguments) == len(declared.arguments):
                raise self.corrupt(f"a rule of {name} does not fit the type of {function}")
            return Rule(sort, function, arguments, fields)

        def rules() -> list[Rule]:
            sort = self.integer()
            found = self.many(lambda: rule(sort))
            if found and sort < 0:
                raise self.corrupt("a literal has rules")
            return found

        every = list(chain.from_iterable(self.many(rules)))
        symbols = frozenset(plain_symbols(chain.from_iterable(sequences)))
        ignores_case = flags.get("case_sensitive") == "off"
        sorts = dict(self.many(self._sorts))
        return Language(name, ignores_case, every, sorts, defaults, wholes, symbols)

    def _production(self) -> tuple[int | None, tuple[int, ...]]:
        """The number of its function, unless it is a coercion, and the sorts of its arguments."""
        if (tag := self.byte()) > 1:
            raise self.corrupt(f"there is no kind of rule {tag}")
        if tag:
            return None, (self._sort(),)
        return self.integer(), tuple(self.many(self._argument_sort))

    def _argument_sort(self) -> int:
        if self.byte():
            raise self.corrupt("a rule binds a variable, but no function has a higher-order type")
        return self._sort()

    def _sort(self) -> int:
        if (sort := self.integer()) < -len(LITERALS):
            raise self.corrupt(f"there is no category {sort}")
        return sort

    def _sorts(self) -> tuple[str, range]:
        name, first, last = self.identifier(), self.integer(), self.integer()
        self.many(self.string)
        return name, range(first, last + 1)

    def _symbols(self, depth: int = 0) -> Symbols:
        symbols: list[Symbol] = []
        byte, integer = self.byte, self.integer
        for _ in range(self.length()):
            tag = byte()
            if tag < 2 and not depth:
                argument, field = integer(), integer()
                # GF writes -1 for the first field of a category that has none.
                symbols.append(
                    Mark.NON_EXISTENT if argument < 0 or field < 0 else (argument, field)
                )
            elif tag == 2 and not depth:
                symbols.append(Mark.NON_EXISTENT)  # A bound variable, and nothing binds one.
                self._skip("nn")
            elif tag == 3:
                symbols += self._old_words() if self._is_old else self.string().split()
            elif tag == 4 and depth < _DEEPEST_PRE:
                symbols.append(self._pre(depth + 1))
            elif tag in _MARKS:
                symbols.append(_MARKS[tag])
            else:
                raise self.corrupt(f"a symbol of the kind {tag} cannot stand here")
        return tuple(symbols)

    def _pre(self, depth: int) -> Pre:
        def form() -> Symbols:
            return self._old_words() if self._is_old else self._symbols(depth)

        return Pre(form(), tuple(self.many(lambda: (form(), tuple(self.many(self.string))))))

    def _old_words(self) -> Symbols:
        words = " ".join(self.many(self.string)).split()
        return tuple(Mark.BIND if word == BIND_WORD else word for word in words)
