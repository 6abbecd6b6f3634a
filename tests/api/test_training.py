"""A trained grammar reads back, parses as before, and is a probability distribution."""

import math
import time
from pathlib import Path

import pytest

import horngram
from horngram.core.text.source import Source
from horngram.formats.suite import read_suite

BUNDLED = Path(__file__).parents[2] / "grammars"
TRAINABLE = sorted(p.name for p in BUNDLED.iterdir() if p.suffix in (".rcg", ".tag", ".dep"))
UNSUMMABLE = {"mix.rcg", "powers.rcg", "primes.rcg"}
ADVERBS = """
tree sleeps = (S he (VP sleeps)) [0.5].
tree says = (S (VP says) S!) [0.5].
tree often = (VP often VP*) [0.25].
tree so = (S so S*) [0.1].
stop VP [0.75].
stop S [0.9].
"""
TUPLES = """
start VP.
tree seed = (VP ε). tree sieht = (VP sieht (VP VP*)) [0.2]. tree er = (VP er VP*) [0.3].
tuple sieht: er.
stop VP [0.5].
"""
BEANS = """
root V. words V: eats. words N: beans. V -obj-> N after [0.25].
stop V after [0.75]. stop N before [0.5].
"""


def readings(grammar, words):
    forest = grammar.parse(words)
    parses = forest if forest.count <= 50 else ()
    return forest.count, sorted((str(p.tree), str(p.semantics), str(p.features)) for p in parses)


@pytest.mark.parametrize("name", TRAINABLE)
def test_bundled_grammars(name, caplog):
    path = BUNDLED / name
    rank = 3 if "\ntuple " in path.read_text() else None
    grammar = horngram.load(path, rank=rank)
    suite = read_suite(Source(name, path.with_suffix(".suite").read_text()))
    sentences = [case.words for case in suite if len(case.words) <= 12]
    corpus, logs = list(filter(grammar.recognize, sentences)), []
    text = grammar.train(corpus, 2, on_round=lambda _, log: logs.append(log)).text
    trained = horngram.loads(text, path.suffix[1:], rank=rank)
    for words in sentences:
        assert readings(trained, words) == readings(grammar, words)
    assert sum(trained.parse(words).logprob for words in corpus) == pytest.approx(logs[-1])
    assert logs[0] - 1e-9 <= logs[1] <= logs[2] + 1e-9
    assert ("may not add up to 1" in caplog.text) == (name in UNSUMMABLE)
    if name not in UNSUMMABLE:
        assert trained.prefix().logprob == pytest.approx(0, abs=1e-6)


def test_what_features_rule_out_goes_to_the_other_sentences():
    grammar = horngram.loads(
        "S(X Y) -> A[n=?n](X) B[n=?n](Y). A[n=1](a). A[n=2](b). B[n=1](c). B[n=2](d)."
    )
    trained = grammar.train(["a c", "b d"], 1)
    assert "[2.0x]" in trained.text
    assert trained.best("a c")[0].logprob == pytest.approx(math.log(0.5))


@pytest.mark.parametrize(
    "node",
    ["[c=a|b]", "[c=a|b, top=[d=1]]", "[c=a, top=?t:[d=1], bot=[d=1]]", "[c=[e=a|b], bot=?_x]"],
)
def test_features_of_both_sides_are_written_back(node):
    grammar = horngram.loads(f"tree s = (S (A{node} a) B[top=?_x]!). tree b = (B[f=g] b).")
    before, after = (g.best("a b")[0].tree.subtrees() for g in (grammar, grammar.train(["a b"])))
    assert [tree.features for tree in after] == [tree.features for tree in before]


def test_a_tree_in_two_tuples_and_a_cycle_without_words():
    grammar = horngram.loads(
        "tree s = (S ε). tree a = (S a S*). tree b = (S b S*). tree c = (S c S*)."
        " tree silent = (S (A ε) S*). tuple a: c. tuple b: c. tuple a.",
        rank=2,
    )
    trained = grammar.train(["c a", "a", "c b"], 2)
    assert all(-math.inf < trained.parse(s).logprob < 0 for s in ("c a", "a", "c b"))
    assert trained.prefix().logprob == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "sentence", "weight", "forms"),
    [
        (ADVERBS, "so he often sleeps", 0.5 * 0.25 * 0.1 * 0.75 * 0.9, ["rcg", "tag"]),
        (TUPLES, "er sieht", 0.2 * 0.3 * 0.5 * 0.5, ["rcg", "tag"]),
        (BEANS, "eats beans beans", 0.25**2 * 0.75 * 0.5**2, ["rcg"]),
    ],
    ids=["tag", "tuples", "dep"],
)
def test_stops_are_paid_on_every_route(text, sentence, weight, forms):
    grammar = horngram.loads(text, **({"rank": 1} if text is TUPLES else {}))
    for one in (grammar, *(horngram.loads(grammar.convert(form), form) for form in forms)):
        assert one.best(sentence)[0].logprob == pytest.approx(math.log(weight))
    assert grammar.parse(sentence).logprob == pytest.approx(
        math.log(sum(math.exp(parse.logprob) for parse in grammar.parse(sentence)))
    )


@pytest.mark.parametrize("form", ["rtg", "rtg-lc"])
def test_stops_in_the_tree_grammars(form):
    grammar = horngram.loads("tree a = (S a). tree so = (S so S*) [0.1]. stop S [0.9].")
    trees = horngram.loads(grammar.convert(form), "rtg")
    weights = sorted((math.exp(p.logprob) for p in trees.generate_parses(4)), reverse=True)
    assert weights[:3] == pytest.approx([0.9, 0.09, 0.009])


@pytest.mark.parametrize(
    ("text", "notation", "error"),
    [
        (ADVERBS + "stop V [0.5].", "tag", "no auxiliary tree has the root V"),
        (ADVERBS + "stop S [0.5].", "tag", "already has a weight"),
        (BEANS + "stop X after [0.5].", "dep", "there is no category X"),
        ("S(a). hide T.", "rcg", "there is no predicate T"),
        ("S(a) [2].", "rcg", "from 0 to 1"),
        ("S(a) [1e999x].", "rcg", "from 0 to 1"),
        ("S(a) [2x].", "cg", "from 0 to 1"),
    ],
    ids=range(7),
)
def test_bad_statements(text, notation, error):
    with pytest.raises(horngram.GrammarError, match=error):
        horngram.loads(text, notation)


def test_other_formats_keep_their_trees_and_meanings():
    text = "% start S[F=a]\nS[F=a, SEM=<?v(kim)>] -> 'Kim' V[SEM=?v]\nV[SEM=<\\x.run(x)>] -> 'runs'"
    grammar = horngram.loads(text, "fcfg")
    assert readings(grammar.train(["Kim runs"]), "Kim runs") == readings(grammar, "Kim runs")


def test_labels_and_lower_case_are_kept():
    grammar = horngram.loads(
        "lowercase. S(X) -> show(X). show(X) -> hide(X). hide(a). hide show. show hide as as."
    )
    assert str(grammar.train(["A"]).best("A")[0].tree) == "(S (as A))"


def test_an_induced_grammar_needs_no_labels(write):
    grammar = horngram.induce(write("trees", "(S (A a) (B b) (C c))"), "rcg", rare=0)
    trained = grammar.train(["a b c"], 1)
    assert readings(trained, "a b c") == readings(grammar, "a b c")
    assert "hide" not in trained.text


def test_stop_is_still_a_category():
    text = "stop -r-> stop after. stop [f=a] -s-> N before. words stop: a. root stop."
    assert horngram.loads(text, "dep").train(["a a"]).parse("a a").count == 1


@pytest.mark.parametrize("name", ["geography", "control", "balanced", "g1"])
def test_other_grammars_are_refused_before_a_sentence_is_read(name):
    with pytest.raises(horngram.UsageError, match="train"):
        horngram.load(name, lazy=True, allow_prolog=name == "geography" or None).train(None)


@pytest.mark.untraced
@pytest.mark.parametrize(("length", "rounds", "jobs"), [(9, 10**9, 1), (900, 1, 1), (900, 1, 2)])
def test_the_timeout_is_for_all_the_work(length, rounds, jobs):
    grammar, began = horngram.loads("S(X Y) -> S(X) S(Y). S(a)."), time.monotonic()
    with pytest.raises(horngram.TimeLimitError, match=r"after 0\.3 seconds"):
        grammar.train(["a " * length] * 100, rounds, timeout=0.3, jobs=jobs)
    assert time.monotonic() - began < 10


def test_the_trained_grammar_may_still_run_its_goals():
    grammar = horngram.loads("S(X) -> { X = [W], atom_number(W, _) }.", allow_prolog=True)
    assert grammar.train(["1"], 1).recognize("2")


def test_output_replaces_the_input_whole_or_not_at_all(cli, write, tmp_path):
    grammar, link = write("g.rcg", "S(a). S(b)."), tmp_path / "link.rcg"
    grammar.chmod(0o640)
    link.symlink_to(grammar)
    assert cli("train", grammar, "--input", "-", "--output", grammar, stdin="c").returncode == 2
    assert grammar.read_text() == "S(a). S(b)."
    done = cli("train", grammar, "--input", "-", "--output", link, stdin="a\nb\n")
    assert (done.returncode, done.stdout) == (0, "")
    assert "S(a) -> ε [0.5]." in grammar.read_text()
    assert (grammar.stat().st_mode & 0o777, link.is_symlink()) == (0o640, True)
    assert sorted(tmp_path.iterdir()) == [grammar, link]


def test_output_of_induce_and_convert(cli, write, tmp_path):
    file = write("trees", "(S (A a) (B b))")
    assert cli("induce", file, "--to", "rcg", "--output", file).returncode == 0
    assert "S(" in cli("convert", file, "--to", "rcg", "--output", "/dev/stdout").stdout
    done = cli("convert", file, "--to", "rcg", "--output", tmp_path / "no" / "g")
    assert (done.returncode, "folder does not exist" in done.stderr) == (2, True)


def test_a_write_that_fails_leaves_the_old_file(python, write, tmp_path):
    file = write("g.rcg", "S(a). S(b).")
    done = python(
        "import resource, sys; from horngram.cli.main import main;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (9, 9));"
        f"sys.exit(main(['convert', {str(file)!r}, '--to', 'rcg', '--output', {str(file)!r}]))",
        PYTHONDONTWRITEBYTECODE="1",
    )
    assert (done.returncode, "cannot write" in done.stderr) == (2, True)
    assert (file.read_text(), list(tmp_path.iterdir())) == ("S(a). S(b).", [file])
