"""The .rcg and .lex of rparse and treetools, in the general and in the binary notation."""

import re

from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.rcg import Call, Clause
from horngram.core.text.source import Files, Source
from horngram.formalisms.base import Options
from horngram.formalisms.rcg.model import RcgModel
from horngram.formats.lcfrs.discodop import ordered_clause
from horngram.formats.lcfrs.lexicon import add_lexicon
from horngram.formats.scanner import Scanner, read_weight

_FIELD = re.compile(r"([CSHOG]):(\[[^\]]*\]|\S+)(?=\s)")
_PREDICATE = re.compile(r"(\S+?)'?\(((?:\[\d{1,9}\])+(?:\s*,\s*(?:\[\d{1,9}\])+)*)\)")
_BINARY_WEIGHT = re.compile(r"(\d[\d.eE+-]*)(?:\s+\d[\d.eE+-]*)?:")
_LABEL = re.compile(r"(?!\[\[)\S+")
_BINARY_YIELD = re.compile(r"\[\[\[[\s\[\],]*(?:(?:true|false)[\s\[\],]+)+")


def read_rparse(source: Source, options: Options, files: Files) -> RcgModel:
    builder = RcgBuilder(source)
    for offset, line in source.lines():
        scanner = Scanner(source, offset, offset + len(line))
        weight = scanner.match(_BINARY_WEIGHT)
        clause = _binary_clause(scanner, weight[1]) if weight else _general_clause(scanner)
        for call in clause.calls():
            # The fan-out is glued to the label, which may end in a digit of its own.
            if label := call.predicate.removesuffix(str(len(call.arguments))):
                builder.labels[call.predicate] = label
        builder.add(clause, offset, counted=True)
    add_lexicon(builder, options, files, suffix="1")
    builder.normalise_weights()
    return RcgModel(builder.build(options.start, ("VROOT1", "ROOT1", "TOP1", "S1")))


def _general_clause(scanner: Scanner) -> Clause:
    weights = {}
    while field := scanner.match(_FIELD):
        if field[1] in "CS":
            weights[field[1]] = read_weight(field[2], scanner.source, field.start(2))
    numbers: dict[str, int] = {}
    head = _call(scanner, numbers)
    scanner.require("-->")
    body = []
    while not scanner.done():
        body.append(_call(scanner, numbers))
    return Clause(head, tuple(body), weight=weights.get("C", weights.get("S", 1.0)))


def _call(scanner: Scanner, numbers: dict[str, int]) -> Call:
    name, arguments = scanner.expect(_PREDICATE, "a predicate such as NP2([0][1],[2])").groups()
    return Call(
        name,
        tuple(
            tuple(numbers.setdefault(variable, len(numbers)) for variable in re.findall(r"\d+", a))
            for a in arguments.split(",")
        ),
    )


def _binary_clause(scanner: Scanner, count: str) -> Clause:
    weight = read_weight(count, scanner.source, scanner.at)
    labels = [scanner.expect(_LABEL, "a label")[0]]
    scanner.require("-->")
    while label := scanner.match(_LABEL):
        labels.append(label[0])
    found = scanner.expect(_BINARY_YIELD, "a yield such as [[[false, true]]]")
    scanner.finish()
    rows = (re.findall("true|false", row) for row in found[0].split("]"))
    pattern = [[int(word == "true") for word in row] for row in rows if row]
    if {child for row in pattern for child in row} != set(range(len(labels) - 1)):
        raise scanner.source.error(found.start(), "the yield must use each child, and no other")
    return ordered_clause(labels, pattern, weight)
