"""What the page can ask for. Each runs in a worker process, which is ended if it takes too long."""

from collections.abc import Callable
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from horngram.api.grammar import Grammar, Sentence
from horngram.api.loading import compile_model
from horngram.api.suites import verdict
from horngram.core.bounds.budget import Budget
from horngram.core.bounds.sizes import TOO_DEEP
from horngram.core.errors import GrammarError, HorngramError, UsageError
from horngram.core.text.source import Files, Source
from horngram.formalisms.base import Options
from horngram.formats.detection import read_grammar
from horngram.formats.suite import read_suite
from horngram.render.documents.svg import svg
from horngram.render.pictures import parse_scene
from horngram.render.results import Result, details, headline
from horngram.render.scenes.forests import forest_scene

Answer = dict[str, Any]
_FOREST_PARSES = 30


class Request(NamedTuple):
    file: str
    options: Options
    readable: frozenset[Path]
    """The files that the grammar on the command line read when the server started."""
    text: str
    sentence: str
    suite: str
    number: int
    tokenize: bool

    def words(self, grammar: Grammar, sentence: Sentence) -> Sentence:
        return grammar.tokenize(sentence) if self.tokenize else sentence


class _NamedFiles(Files):
    def __init__(self, readable: frozenset[Path]) -> None:
        super().__init__()
        self._readable = readable

    def read(self, path: Path) -> Source:
        if path.absolute() not in self._readable:
            raise UsageError("this grammar needs another file; name both to `horngram serve`")
        return super().read(path)


@lru_cache(maxsize=2)
def _loaded(file: str, options: Options, readable: frozenset[Path], text: str) -> Grammar:
    model = read_grammar(Source.of_text(file, text), options, _NamedFiles(readable))
    return Grammar(compile_model(model, options))


def _check(grammar: Grammar, _: Request) -> Answer:
    report = grammar._model.report()
    found = (f"{kind}: {line}" for kind, lines in report.findings.items() for line in lines)
    return {"text": "\n".join([*(f"{k}: {v}" for k, v in report.facts.items()), *found])}


def _parse(grammar: Grammar, request: Request) -> Answer:
    forest = grammar.parse(request.words(grammar, request.sentence))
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
        answer["pictures"] = [(title, svg([scene])) for title, scene in scenes.items()]
        answer["text"] = "\n".join(details(parse))
    return answer


def _suite(grammar: Grammar, request: Request) -> Answer:
    cases = read_suite(Source.of_text("suite", request.suite))
    forests = grammar.parse_many(request.words(grammar, case.words) for case in cases)
    problems = ((c, f, verdict(c, f)) for c, f in zip(cases, forests, strict=True))
    failed = [
        f"line {case.line}: {forest.sentence}: {why}" for case, forest, why in problems if why
    ]
    return {
        "headline": f"{len(cases) - len(failed)} passed, {len(failed)} failed",
        "text": "\n".join(failed),
    }


ACTIONS: dict[str, Callable[[Grammar, Request], Answer]] = {
    "check": _check,
    "parse": _parse,
    "suite": _suite,
    "prolog": lambda grammar, _: {"text": grammar._model.converted("prolog")},
    "asp": lambda grammar, own: {"text": grammar._model.converted("asp", own.sentence.split())},
}


def answered(action: str, request: Request) -> Answer:
    try:
        return Budget().run(lambda: ACTIONS[action](_loaded(*request[:4]), request))
    except GrammarError as error:
        place = {"line": error.line, "column": error.column} if error.file == request.file else {}
        return {"error": str(error), **place}
    except HorngramError as error:
        return {"error": str(error)}
    except RecursionError:
        return {"error": TOO_DEEP}
