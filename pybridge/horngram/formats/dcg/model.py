"""A DCG is an RCG that also knows its nonterminals and terminals as Prolog has them."""

from collections.abc import Mapping, Sequence

from horngram.compile.targets.dcg_program import with_tables
from horngram.core.errors import UsageError
from horngram.core.grammar.builder import WrittenRcg
from horngram.core.text.source import composed
from horngram.formalisms.capabilities import Parameter
from horngram.formalisms.rcg.model import RcgModel
from horngram.formats.dcg.parser import DcgParser
from horngram.formats.dcg.terminals import Terminals
from horngram.parsing.core_parser import CoreParser, CoreProgram


class DcgModel(RcgModel):
    def __init__(
        self,
        written: WrittenRcg,
        nonterminals: Mapping[tuple[str, int], str],
        terminals: Terminals,
        rule_texts: Sequence[str],
        text: str,
    ) -> None:
        """`nonterminals` has the category of each name and arity. `rule_texts` are canonical."""
        super().__init__(written)
        self.nonterminals, self.terminals, self.rule_texts = nonterminals, terminals, rule_texts
        self._text = text

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        if form == "dcg":
            return with_tables(self._text, self.nonterminals)
        return super().converted(form, words)

    def parameters(self) -> list[Parameter]:
        raise UsageError("a DCG has no place for weights; train the result of `convert --to rcg`")

    @property
    def has_prolog_values(self) -> bool:
        return True

    @property
    def is_closed(self) -> bool:
        """Whether its clauses hold every word and every closure that phrase/2 could be given."""
        hidden = (name for name, label in self.core.labels.items() if label is None)
        return not self.runs_code and not any(name.startswith("closure@") for name in hidden)

    def parser(self, program: CoreProgram) -> CoreParser:
        return (DcgParser if program.engine == "auto" else CoreParser)(self.lowered(), program)

    def category_of(self, predicate: str) -> str | None:
        """Trees show np//1 and np//2 alike, but they are different categories."""
        return None if self.core.label(predicate) is None else predicate

    def forms(self, words: Sequence[str]) -> Sequence[str]:
        return words

    def tokens(self, words: Sequence[str]) -> list[str]:
        """A slash marks no tag here, since a variable may take any word as it is."""
        known = self.vocabulary
        return [str(word) if word in known else composed(word) for word in words]
