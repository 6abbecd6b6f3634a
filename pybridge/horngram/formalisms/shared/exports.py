"""A lowered grammar as a program that runs elsewhere, where no sieve or merging follows it."""

import logging
from collections.abc import Sequence

from horngram.compile.program import Program
from horngram.compile.targets.dcg_program import dcg_program
from horngram.compile.targets.standalone import standalone_program
from horngram.core.errors import UsageError
from horngram.formalisms.shared.rcg_text import clause_text, rcg_text
from horngram.parsing.core_parser import compile_core
from horngram.parsing.lowered import Lowered, SameParse

FORMS = ("rcg", "prolog", "dcg", "asp")


def exported(lowered: Lowered, form: str, tokens: Sequence[str] = ()) -> str:
    """`tokens` are the sentence that an ASP program is about."""
    if lowered.sieve:
        raise UsageError(f"this grammar cannot be converted to {form}: {lowered.sieve.cause}")
    if form == "asp":
        from horngram.deduction.in_clingo import ClingoDeduction

        program = compile_core(lowered.rcg, "asp").main
        assert not isinstance(program, Program)
        deduction = ClingoDeduction(lowered.rcg, program, lowered.start)
        return deduction.text(lowered.encoding.tokens(tokens))
    warn_of_repeats((plain := lowered.plain()).same_parse)
    if form == "rcg":
        return rcg_text(plain.rcg, plain.start)
    if form == "dcg":
        return dcg_program(plain.rcg, plain.start, clause_text)
    names = plain.categories()
    return standalone_program(plain.rcg, plain.start, clause_text, names, plain.features_path)


def warn_of_repeats(same_parse: SameParse | None) -> None:
    if same_parse and same_parse.is_possible():
        logging.getLogger("horngram").warning(
            "the result has the same sentences, but may count a parse more than once: %s",
            same_parse.cause,
        )
