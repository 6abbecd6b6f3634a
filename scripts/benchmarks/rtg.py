"""Tree grammars and realization."""

import statistics
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import horngram
from benchmarks.harness import Row, data, duration, grammar_file, median_run, whole_command, within
from horngram.core.bounds.budget import Budget
from horngram.core.text.source import Files
from horngram.formats.xmg.geni import Case, read_cases

_MOST_SENTENCES = 100_000


def conversion() -> Iterator[Row]:
    for name in ("xtag-xmg", "arabtag"):
        folder = data(name)
        files = (
            folder / "grammar.xml",
            "--lemmas",
            folder / "lemma.xml",
            "--morph",
            folder / "morph.xml",
        )
        for form in ("rtg", "rtg-lc"):
            seconds = whole_command(
                "convert",
                *files,
                "--to",
                form,
                "--start",
                "s" if name != "arabtag" else "sv",
                runs=1,
            )
            yield within(f"{name} to {form}, the whole command", seconds, 5)
    times = []
    for size in (2000, 16000):
        trees = (f"tree t{n} = (S[f=v{n % 9}] (A w{n}) S{'*' if n else '!'})." for n in range(size))
        with grammar_file("\n".join([*trees, "tree end = (S end)."]), ".tag") as grammar:
            times.append(whole_command("convert", grammar, "--to", "rtg-lc", runs=1))
    growth = f"{duration(times[0])} to {duration(times[1])}"
    yield Row("2,000 to 16,000 trees", growth, "linear", times[1] < 10 * times[0])


def _cause(model: Any, case: Case, uncovered: list[str]) -> str:
    selected = model._selection.trees(case.facts)
    expressed = {lit.predicate for group in selected.tuples for lit in group.head.semantics}
    if len(expressed) < len(case.facts):
        known = {
            str(row[0])
            for found in model._selection._by_predicate.values()
            for m in found
            for row in m.patterns
        }
        absent = any(text.partition("(")[0] not in known for text in uncovered)
        return "a predicate has no entry" if absent else "no entry fits a literal in this input"
    return "the trees do not combine"


def kbgen() -> Iterator[Row]:
    grammar = horngram.load(data("kbgen/grammar.xml"), lemmas=data("kbgen/lexicon.lex"))
    model: Any = grammar._model
    model.prepare_realization()
    cases = read_cases(Files().read(data("kbgen/test.jeni")))
    firsts, totals, agree, inferences = [], [], [], [0, 0]
    outcomes: Counter[str] = Counter()
    for case in cases:
        began = time.perf_counter()
        try:
            budget = Budget(30)
            realizer = budget.run(model.realizer, case.facts)
            sentences = budget.each(realizer.sentences)
            found = list(islice(sentences, 1))
            firsts.append(time.perf_counter() - began)
            found += islice(sentences, _MOST_SENTENCES - 1)
        except horngram.LimitError:
            outcomes["gave up"] += 1
            continue
        finally:
            totals.append(time.perf_counter() - began)
        with suppress(horngram.LimitError):
            plain = Budget(2).run(model.realizer, case.facts, left_corner=False)
            if plain.is_packed and realizer.is_packed:
                inferences = [inferences[0] + plain.inferences, inferences[1] + realizer.inferences]
                agree.append(plain.graph.count == realizer.graph.count)
        if not found:
            outcomes[
                f"not realized: {_cause(model, case, list(map(str, realizer.uncovered())))}"
            ] += 1
        else:
            outcomes["realized"] += 1
            has_reference = case.references[0] in found
            cut_off = len(found) == _MOST_SENTENCES
            outcomes[f"stopped at {_MOST_SENTENCES:,} sentences"] += cut_off
            outcomes[
                "with the reference" if has_reference else _why_not(grammar, case, cut_off)
            ] += 1
    yield Row("plain and left-corner counts agree", f"{sum(agree)}/{len(agree)}", "all", all(agree))
    yield from (Row(outcome, f"{n}/{len(cases)}") for outcome, n in sorted(outcomes.items()))
    yield within("first sentence, median", statistics.median(firsts), 1)
    yield within("the slowest input", max(totals), 30)
    saved = 1 - inferences[1] / inferences[0]
    yield Row(
        "inferences, plain and left-corner",
        f"{inferences[0]:,} and {inferences[1]:,}: {saved:.0%} saved",
    )


def _why_not(grammar: horngram.Grammar, case: Case, cut_off: bool) -> str:
    if not grammar.recognize(case.references[0]):
        return "without it: the reference does not parse"
    return f"without it: the reference {'may come later' if cut_off else 'has other semantics'}"


def modifiers() -> Iterator[Row]:
    trees = [f"tree a{n} = (N[i=?x] a{n} N[i=?x]*) sem a{n}(?x)." for n in range(10)]
    grammar = horngram.loads("\n".join(["tree n = (N[i=?x] noun) sem noun(?x).", *trees]))
    semantics = " ".join(f"{name}(x)" for name in ["noun", *(f"a{n}" for n in range(10))])
    sentence, seconds = median_run(lambda: next(grammar.realize(semantics)))
    yield within("10 adjectives, first sentence", seconds, 1, len(sentence.split()) == 11)


SECTIONS = {f.__name__: f for f in (conversion, kbgen, modifiers)}
