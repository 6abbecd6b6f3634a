"""The routes that go through `convert`: a text read back, plain swipl, and plain clingo."""

import json
import logging
import math
import subprocess
from logging.handlers import BufferingHandler
from pathlib import Path
from tempfile import TemporaryDirectory

import clingo

import horngram
from routes import answers
from routes.cases import once

# The sentences come in as JSON, and a line of JSON goes out for each. The export of a tree grammar
# takes a Prolog term, which is built from its symbols in prefix order.
_ASK = """
use_module(library(http/json)),
forall(member(Stream, [user_input, user_output]), set_stream(Stream, encoding(utf8))),
json_read(user_input, Sentences),
assertz((term([Symbol|Rest], Term, Left) :-
    sub_atom(Symbol, 0, _, 2, Name), sub_atom(Symbol, _, 1, 0, Digit), atom_number(Digit, Arity),
    length(Children, Arity), foldl([Child, From, To]>>term(From, Child, To), Children, Rest, Left),
    Term =.. [Name|Children])),
forall(member(Symbols, Sentences), (
    (sentences_are_terms -> term(Symbols, Words, []) ; Words = Symbols),
    (recognize(Words) -> Accepted = true ; Accepted = false),
    (current_predicate(count/2) -> (count(Words, N) -> true ; N = 0) ; N = unknown),
    (   integer(N), N =< MOST
    ->  findall(Text, (parse(Words, Tree), format(string(Text), '~k', [Tree])), Terms)
    ;   Terms = @(null)
    ),
    format(string(Count), '~w', [N]),
    json_write(user_output, [@(Accepted), Count, Terms], [width(0)]), nl))
""".replace("MOST", str(answers.MOST_LISTED))


_LOWERED = ("rtg", "dep", "lg", "acg")


def _converted(case, form, words=None):
    """The text, and whether it has to keep more than the language: a warning excuses it."""
    logger, heard = logging.getLogger("horngram"), BufferingHandler(math.inf)
    heard.setLevel(logging.WARNING)
    logger.addHandler(heard)
    try:
        text = case.grammar.convert(form, words)
    finally:
        logger.removeHandler(heard)
    return text, all("frames" in record.getMessage() for record in heard.buffer)


@once
def _read_back(case, form):
    text, is_faithful = _converted(case, form)
    return horngram.loads(text, form, allow_prolog=form == "dcg"), is_faithful


def read_back(case, words, form, keeps):
    grammar, is_faithful = _read_back(case, form)
    answer = answers.of_forest(grammar.parse(case.draft.in_core(words)))
    return answers.only(answer, "accepted", *(keeps if is_faithful else ()))


@once
def _swipl_rows(case):
    text, is_faithful = _converted(case, "prolog")
    with TemporaryDirectory() as folder:
        program = Path(folder, "grammar.pl")
        program.write_text(text, encoding="utf-8")
        done = subprocess.run(
            ["swipl", "-f", "none", "-q", "-g", _ASK, "-t", "halt", program],
            input=json.dumps(list(map(case.draft.in_core, case.sentences))),
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )
    assert not done.returncode, done.stderr
    return list(map(json.loads, done.stdout.splitlines())), is_faithful


def in_swipl(case, words):
    rows, is_faithful = _swipl_rows(case)
    accepted, count, terms = rows[case.sentences.index(words)]
    answer = {"accepted": accepted}
    if is_faithful and count != "unknown":
        answer["count"] = math.inf if count == "inf" else int(count)
    # The export's trees are those of its clauses, which differ where a grammar is lowered.
    if is_faithful and terms is not None and case.draft.notation not in _LOWERED:
        answer["terms"] = answers.terms(terms)
    return answer


def in_clingo(case, words):
    control = clingo.Control(["--warn=none"])
    control.add(_converted(case, "asp", words)[0])
    control.ground()
    return {"accepted": control.solve().satisfiable}
