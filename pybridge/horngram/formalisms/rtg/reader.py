"""Reads the .rtg notation."""

from lark import Token

from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.features import NO_FEATURES, Struct
from horngram.core.grammar.rcg import Call, Clause
from horngram.core.text.source import Source
from horngram.formalisms.base import Options
from horngram.formalisms.rtg.grammar import EMPTY, Category, Rule
from horngram.formalisms.rtg.model import RtgModel
from horngram.formalisms.shared.notation import (
    EMPTY_WORDS,
    Children,
    NotationReader,
    offset,
    text_of,
)


def read_rtg(source: Source, options: Options) -> RtgModel:
    reader = _Reader(source)
    reader.read("rtg")
    written = reader.builder.build(options.start)
    wanted = reader.start_features if options.start is None else NO_FEATURES
    return RtgModel(written, Category(written.rcg.entries[0], wanted))


class _Reader(NotationReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.builder = RcgBuilder(source)
        self.start_features = NO_FEATURES

    def category(self, children: Children) -> tuple[Token, Struct]:
        return children[0], children[1] if len(children) > 1 else NO_FEATURES

    def nested(self, children: list[tuple[Token, Struct]]) -> None:
        name = children[0][0]
        raise self.error(name, f"a rule has one terminal; give {name} a rule of its own")

    def axiom(self, children: list[tuple[Token, Struct]]) -> None:
        [(name, self.start_features)] = children
        self.builder.declare_start(str(name), offset(name))
        self.builder.check_features(Clause(Call(name, (), self.start_features)), offset(name))

    right = list

    def rule(self, children: Children) -> None:
        head, *alternatives = children
        for right in alternatives:
            weight = right.pop() if isinstance(right[-1], float) else None
            terminal, *below = right
            first, *rest = (Category(str(name), features) for name, features in (head, *below))
            label = EMPTY if terminal in EMPTY_WORDS else text_of(terminal)
            clause = Rule(first, label, tuple(rest), weight).clause()
            self.builder.check_features(clause, offset(head[0]))
            self.builder.add(clause, offset(head[0]))
