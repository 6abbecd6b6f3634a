import json
from itertools import product

import horngram
from horngram.compile.program import compile_program


def records(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def strings(alphabet, longest):
    return [list(words) for n in range(longest + 1) for words in product(alphabet, repeat=n)]


def tabled(grammar):
    """The same grammar, parsed by tabling even if it is simple."""
    compiled = grammar._compiled
    program = compile_program(compiled.model.core, tabled=True)
    return horngram.Grammar(compiled._replace(program=compiled.program._replace(main=program)))


def with_clingo(grammar):
    compiled = grammar._compiled
    return horngram.Grammar(compiled._replace(program=compiled.model.compile("asp")))


def trees(forest):
    return sorted(str(parse.tree) for parse in forest)
