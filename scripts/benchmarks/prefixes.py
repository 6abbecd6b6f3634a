"""Word by word: next words, surprisal and token masks. A step is one word and its next words."""

import math
import resource
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from random import Random
from statistics import median

import horngram
from benchmarks import peers
from benchmarks.harness import (
    DATA,
    Row,
    agreement,
    data,
    duration,
    faster,
    grammar_file,
    table,
    whole_command,
    within,
)
from benchmarks.questions import ccpc_corpus, ratio, suite_sentences

_SENTENCES = 20
_TOKENIZER = "openai-community/gpt2"


def _steps(
    grammar: horngram.Grammar, sentences: Iterable[Sequence[str]], exact: bool = True
) -> Iterator[tuple[float, set[str]]]:
    empty = grammar.prefix(exact=exact)
    for words in sentences:
        prefix = empty
        for word in [None, *words]:
            began = time.process_time()
            prefix = prefix if word is None else prefix.after(word)
            following = prefix.next_words()
            yield time.process_time() - began, {word or "$END" for word in following}


def _lines(sentences: Iterable[Sequence[str]]) -> str:
    return "".join(f"{' '.join(words)}\n" for words in sentences)


def _accepted(grammar: horngram.Grammar, name: str) -> list[list[str]]:
    return list(filter(grammar.recognize, suite_sentences(name)))[:_SENTENCES]


def next_words() -> Iterator[Row]:
    peers.require("pgf")
    for name, suite, times in (
        ("atis/atis.cfg", "atis/atis_sentences.txt", 3),
        ("commandtalk/commandtalk.cfg", "commandtalk/commandtalk_sentences.txt", 3),
        ("mcfg-ccpc/larsonian1.mcfg", None, 1),
    ):
        grammar = horngram.load(data(name))
        sentences = _accepted(grammar, suite) if suite else [words for words, _ in ccpc_corpus()]
        ours, sets = zip(*_steps(grammar, sentences), strict=True)
        with grammar_file(_lines(sentences), ".txt") as path:
            rows = peers.rows_of("next_words.py", "gf", data(name), path, "--seconds=10")
        theirs, what = [float(row[2]) / 1000 for row in rows], name.partition("/")[0]
        yield faster(f"{what}, a step, beside GF", median(ours[: len(rows)]), median(theirs), times)
        yield agreement("the same next words", sets[: len(rows)], [set(r[4].split()) for r in rows])


def prefix_growth() -> Iterator[Row]:
    longest = max(
        map(str.split, (peers.TIMERS / "json-sentences.txt").read_text().splitlines()), key=len
    )
    times = [seconds for seconds, _ in _steps(horngram.load(peers.TIMERS / "json.cfg"), [longest])]
    yield ratio(
        "JSON, the 1,000th word beside the 10th", median(times[990:1010]), median(times[:20]), 2
    )
    suites = DATA.parent / "suites"
    german = horngram.load(suites / "deutsch-plain.rcg")
    sentences, began = _accepted(german, "../suites/deutsch.suite"), time.process_time()
    for words in sentences:
        _ = german.parse(words).count
    parsing = (time.process_time() - began) / len(sentences)
    yield ratio(
        "German, a step beside a parse", median(t for t, _ in _steps(german, sentences)), parsing, 3
    )
    beam, dice = [horngram.load(data("atis/atis.cfg")).prefix()] * 1000, Random(1)
    for _ in range(8):
        beam = [p.after(dice.choice([w for w in p.next_words() if w] or ["."])) for p in beam]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    yield Row("ATIS, 1,000 prefixes of 8 words", f"{peak:.0f} MB", "< 500 MB", peak < 500)


def large_prefixes() -> Iterator[Row]:
    folder = data("arabtag")
    row = table(folder / "expected.tsv")[0]
    lexicons = {"lemmas": folder / "lemma.xml", "morph": folder / "morph.xml"}
    arabtag = horngram.load(folder / "grammar.xml", start=row["start"], **lexicons)
    alvey = horngram.load(data("alvey/alvey.fcfg"))
    for name, grammar, sentences in (
        ("ArabTAG", arabtag, [row["sentence"].split()]),
        ("Alvey", alvey, suite_sentences("alvey/alvey_sentences.txt")[:2]),
    ):
        times = [seconds for seconds, _ in _steps(grammar, sentences, exact=False)]
        yield within(f"{name}, a step with exact=False", median(times), 2)


def surprisal() -> Iterator[Row]:
    rows, agrees = table(data("mcfg-ccpc/prefixes.tsv")), []
    for row in rows:
        grammar = horngram.load(data(f"mcfg-ccpc/{row['grammar']}"))
        found = (
            grammar.prefix(row["prefix"]).logprob or 0,
            grammar.complete(f"{row['prefix']} ...").entropy,
        )
        agrees.append(math.dist(found, (float(row["logprob"]), float(row["entropy"]))) < 1e-4)
    yield agreement("ccpc's probabilities and entropies", agrees, [True] * len(rows))
    rules, text = data("gum-pcfg/gum.rules"), data("gum-pcfg/sentences.txt")
    sentences, grammar = text.read_text("utf-8").splitlines(), horngram.load(rules)
    theirs = sum(peers.dense_prefix_times(rules, sentences))
    grammar.prefix()
    began = time.process_time()
    for sentence in sentences:
        grammar.surprisal(sentence)
    yield ratio("GUM, beside dense arrays", time.process_time() - began, theirs, 1)
    command = whole_command("surprisal", rules, "--input", text, runs=1)
    yield ratio("the command, with entropies", command, theirs, 5)


def token_masks() -> Iterator[Row]:
    peers.require("llguidance")
    peers.require("tokenizers", "<1")
    from huggingface_hub import hf_hub_download
    from tokenizers import Tokenizer

    file = Path(hf_hub_download(_TOKENIZER, "tokenizer.json"))
    tokenizer, grammar = Tokenizer.from_file(str(file)), horngram.load(data("atis/atis.cfg"))
    plain = [*range(33, 127), *range(161, 173), *range(174, 256)]
    others = (byte for byte in range(256) if byte not in plain)
    byte_of = {chr(b): b for b in plain} | {chr(256 + n): b for n, b in enumerate(others)}
    pieces = map(tokenizer.id_to_token, range(tokenizer.get_vocab_size()))
    tokens = [bytes(map(byte_of.__getitem__, piece)) for piece in pieces]
    first = grammar.guide(tokens, end=tokenizer.token_to_id("<|endoftext|>"))
    sentences, ours = _accepted(grammar, "atis/atis_sentences.txt"), []
    for words in sentences:
        guide = first
        for token in [None, *tokenizer.encode(" " + " ".join(words)).ids]:
            began = time.process_time()
            guide = guide if token is None else guide.after(token)
            guide.mask()
            ours.append(time.process_time() - began)
    with grammar_file(_lines(sentences), ".txt") as path:
        # llguidance is far quicker where a space ends each word.
        options = "--space-after", "--seconds=10"
        rows = peers.rows_of(
            "token_masks.py", "llguidance", file, data("atis/atis.cfg"), path, *options
        )
    theirs = median(float(row[2]) / 1000 for row in rows)
    yield faster("ATIS, a mask, beside llguidance", median(ours[: len(rows)]), theirs, 10)
    yield Row("the slowest mask", duration(max(ours)))


SECTIONS = {
    f.__name__: f for f in (next_words, prefix_growth, large_prefixes, surprisal, token_masks)
}
