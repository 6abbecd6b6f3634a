import json
from dataclasses import replace
from itertools import product

import horngram
from horngram.api.grammar import loaded_grammar
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.stages import Stages


def records(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def strings(alphabet, longest):
    return [list(words) for n in range(longest + 1) for words in product(alphabet, repeat=n)]


def tabled(grammar):
    """The same grammar, parsed by tabling even if it is simple."""
    return _on_engine(grammar, "tabled")


def with_clingo(grammar):
    return _on_engine(grammar, "asp")


def _on_engine(grammar, engine):
    stages = loaded_grammar(grammar).stages
    options = replace(stages.options, engine=engine)
    return horngram.Grammar(LoadedGrammar(Stages(stages.source, options, stages.notation)))


def trees(forest):
    return sorted(str(parse.tree) for parse in forest)
