"""What the page can ask for. Each runs in a worker process, which is ended if it takes too long."""

from collections.abc import Callable
from io import StringIO
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from horngram import Grammar, GrammarError, HorngramError
from horngram.api.pictures import DOCUMENTS, forest_scene, parse_scene
from horngram.api.toolkit import TOO_DEEP, Budget, Keywords, Result, details, headline, load_draft

Answer = dict[str, object]
_FOREST_PARSES = 30


class Request(NamedTuple):
    file: str
    text: str
    options: Keywords
    readable: frozenset[Path]
    """The files that the grammar on the command line read when the server started."""
    sentence: str
    suite: str
    number: int
    tokenize: bool


_last_loaded: list[tuple[object, Grammar]] = []


def _loaded(request: Request) -> Grammar:
    draft = request[:4]
    if not _last_loaded or _last_loaded[0][0] != draft:
        _last_loaded[:] = [(draft, load_draft(*draft))]
    return _last_loaded[0][1]


def _check(grammar: Grammar, _: Request) -> Answer:
    report = grammar.check()
    found = (f"{kind}: {line}" for kind, lines in report.findings.items() for line in lines)
    return {"text": "\n".join([*(f"{k}: {v}" for k, v in report.facts.items()), *found])}


def _parse(grammar: Grammar, request: Request) -> Answer:
    sentence = request.sentence
    forest = grammar.parse(grammar.tokenize(sentence) if request.tokenize else sentence)
    parses = list(islice(forest, max(request.number + 2, _FOREST_PARSES)))
    result = Result(forest.sentence, forest.status, forest.count, 0, [], forest.message)
    answer: Answer = {"headline": headline(result), "more": request.number + 1 < len(parses)}
    for parse in parses[request.number : request.number + 1]:
        scenes = {"Parse": parse_scene(parse)}
        if parse.derivation_tree:
            scenes["Derivation"] = parse_scene(parse, "derivation")
        if parses[1:]:
            shown = parses[:_FOREST_PARSES]
            scenes[f"Forest of {len(shown)} parses"] = forest_scene(p.tree for p in shown)
        answer["pictures"] = [(title, DOCUMENTS["svg"]([scene])) for title, scene in scenes.items()]
        answer["text"] = "\n".join(details(parse))
    return answer


def _suite(grammar: Grammar, request: Request) -> Answer:
    suite = StringIO(request.suite)
    suite.name = "suite"
    result = grammar.test(suite, tokenize=request.tokenize)
    failed = (f"line {own.line}: {own.sentence}: {own.message}" for own in result.failures)
    return {"headline": str(result), "text": "\n".join(failed)}


ACTIONS: dict[str, Callable[[Grammar, Request], Answer]] = {
    "check": _check,
    "parse": _parse,
    "suite": _suite,
    "prolog": lambda grammar, _: {"text": grammar.convert("prolog")},
    "asp": lambda grammar, request: {"text": grammar.convert("asp", request.sentence)},
}


def answered(action: str, request: Request) -> Answer:
    try:
        return Budget().run(lambda: ACTIONS[action](_loaded(request), request))
    except GrammarError as error:
        place = {"line": error.line, "column": error.column} if error.file == request.file else {}
        return {"error": str(error), **place}
    except HorngramError as error:
        return {"error": str(error)}
    except RecursionError:
        return {"error": TOO_DEEP}
