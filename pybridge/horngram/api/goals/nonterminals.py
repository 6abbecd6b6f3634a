"""What prolog/goals/nonterminals.pl asks about a DCG. Any other grammar gives no answer."""

from collections.abc import Iterator

from horngram.core.prolog.compounds import Compound, Verbatim
from horngram.core.text.source import digest
from horngram.formats.dcg.model import DcgModel
from horngram.runtime.loaded import LoadedGrammar


def described(grammar: LoadedGrammar) -> Iterator[list[object]]:
    """The category of each name and arity, and how phrase/2 is to call them."""
    if isinstance(model := grammar.model, DcgModel):
        yield grammar.kept(described, lambda: _description(model))


def rules(grammar: LoadedGrammar) -> Iterator[list[object]]:
    if isinstance(model := grammar.model, DcgModel):
        for text in model.rule_texts:
            yield [Verbatim(text)]


def code(grammar: LoadedGrammar, module: str) -> Iterator[list[object]]:
    """The names and texts of the files that `module` still lacks."""
    if isinstance(model := grammar.model, DcgModel):
        is_there = grammar.code.name == module and grammar.load_code()
        yield [() if is_there else model.core.own_code]


def _description(model: DcgModel) -> list[object]:
    categories = [[*indicator, category] for indicator, category in model.nonterminals.items()]
    if not model.is_closed:
        key = digest("\n".join(model.rule_texts).encode(errors="surrogatepass"))
        return [categories, Compound("tabled", (key,))]
    return [categories, Compound("known", (Verbatim(model.terminals.unlike_their_words()),))]
