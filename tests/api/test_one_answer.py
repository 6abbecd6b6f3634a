"""Small inputs on which two routes could disagree. tests/routes looks for more."""

import gc
import math
import threading

import pytest

import horngram

OVERLAP = """root V. words N[num=sg]: dog. words V: sleeps.
V -subj-> N before [0.2]. V -subj-> N[num=sg] before [0.4]."""
RIVALS = "% start S\nS -> A[F=?x] B[F=p]\nS -> A[F=p] B[F=?y]\nA[F=p] -> 'a'\nB[F=p] -> 'b'\n"
COMPARED = "S -> NP[SEM=<kim>] 'sleeps'\nNP[SEM=<kim>] -> 'Kim'\nNP[SEM=<lee>] -> 'Lee'\n"
LOGICAL = "strings en. word Rex, Tom: name. word sees: verb. word now: adverb.\n"


def test_the_best_of_overlapping_rules_is_summed_once():
    grammar = horngram.loads(OVERLAP, "dep")
    for forest in grammar.parse("dog sleeps"), grammar.complete("_ sleeps"):
        assert (forest.count, forest.logprob) == (1, pytest.approx(math.log(0.4)))
    first = [parse.logprob for parse in grammar.complete("... sleeps").best(3)]
    assert first == pytest.approx([0, math.log(0.4), math.log(0.16)])


def test_many_overlapping_arcs_are_not_listed():
    forest = horngram.loads(OVERLAP, "dep").parse("dog " * 40 + "sleeps")
    assert [parse.logprob for parse in forest] == [pytest.approx(40 * math.log(0.4))]


@pytest.mark.parametrize("unrelated", [0, 210])
def test_unrelated_rules_change_no_count(unrelated):
    more = "".join(f"S -> A[F=q{n}] B[F=q{n}]\n" for n in range(unrelated))
    grammar = horngram.loads(RIVALS + more, "fcfg")
    assert [grammar.parse("a b").count, grammar.complete("_ _").count] == [1, 1]
    assert len(list(grammar.complete("..."))) == 1


def test_a_sieve_holds_for_categories_and_stops_the_prolog_export():
    grammar = horngram.loads(COMPARED, "fcfg")
    assert list(grammar.query("derives('S', _, [[X, sleeps]])")) == [{"X": "Kim"}]
    with pytest.raises(horngram.UsageError, match="compare formulas"):
        grammar.convert("prolog")


def test_an_export_that_may_count_more_says_so(caplog):
    horngram.loads(OVERLAP, "dep").convert("rcg")
    assert not caplog.text
    horngram.loads(OVERLAP, "dep").convert("prolog")
    assert "several rules may license one arc" in caplog.text


def test_a_structures_nodes_cover_their_words():
    rule = "rule S -> {head: v:verb, subj: s:name, obj: o:name} en = s v o."
    forest = horngram.loads(LOGICAL + rule, "lg").parse("Rex sees Tom")
    found = {(c.label, *c.ranges) for c in forest.constituents()}
    assert found == {("subj", (0, 1)), ("head", (1, 2)), ("obj", (2, 3)), ("S", (0, 3))}
    assert [parse.sentence for parse in forest.containing("subj", (0, 1))] == ["Rex sees Tom"]


def test_a_structure_with_two_places_for_a_node_has_no_constituents():
    rule = "rule S -> {subj: s:name, obj: o:name} en = { s o | o s }."
    with pytest.raises(horngram.UsageError, match="no one place"):
        horngram.loads(LOGICAL + rule, "lg").parse("Rex Rex").constituents()


def test_witnesses_that_fill_holes_are_not_counted():
    grammar = horngram.loads("S(X & Y) -> A(X) B(Y). S(X Y) -> A(X) B(Y). A(a). B(b).")
    forest = grammar.complete("a _")
    assert (forest.count, len(list(forest.witnesses()))) == (None, 2)


@pytest.mark.parametrize(
    ("grammar", "sentence"),
    [("S(X) -> A(X) B(X). A(a b). B(a b).", "a b"), ("S -> 'to' 'New York'", "to New York")],
)
def test_a_parse_knows_its_sentence(grammar, sentence):
    assert [parse.sentence for parse in horngram.loads(grammar).generate_parses(2)] == [sentence]


def test_a_grammar_stays_what_it_was_when_it_was_loaded(write):
    rules, words = write("g.rules", "ROOT\tA\t0\t1\n"), write("g.lex", "a\tA 1\n")
    grammar = horngram.load(rules)
    rules.write_text("")
    words.unlink()
    assert grammar.parse("a", start="A").count == 1


def test_the_tabled_engine_answers_every_question():
    grammar = horngram.load("english", engine="tabled")
    assert grammar._loaded.stages.compiled.program.main.strategy == "tabled"
    assert grammar.parse("Kim sees the man with a telescope").count == 2
    assert grammar.next_words("she") == pytest.approx(horngram.load("english").next_words("she"))
    with pytest.raises(horngram.UsageError, match="no RCG"):
        horngram.load("latin", engine="tabled")


def test_each_thread_has_its_own_last_sentence():
    grammar = horngram.load("copy")
    grammar.parse("a a")
    items = list(grammar.query("item(P, R)"))
    other = threading.Thread(target=grammar.parse, args=["a b a b"])
    other.start()
    other.join()
    assert list(grammar.query("item(P, R)")) == items != []


def test_the_collector_is_left_alone(monkeypatch):
    for name in ("disable", "enable", "freeze", "set_threshold"):
        monkeypatch.delattr(gc, name)
    grammar = horngram.loads("S(X Y) -> S(X) S(Y) [0.4]. S(a) [0.6].")
    assert all([grammar.parse("a a").best(), grammar.next_words("a"), grammar.check()])


def test_a_rule_that_only_a_negative_call_uses_is_usable():
    text = "S(X) -> NP[num=sg](X) not Banned(X). NP[num=sg](she). NP[num=sg](it). Banned(it)."
    assert not horngram.loads(text).check().findings["unusable"]


def test_a_search_that_gives_up_says_so(monkeypatch):
    monkeypatch.setattr("horngram.diagnosis.usefulness._MOST_INFERENCES", 10)
    assert "gave up" in horngram.load("english").check().findings["warning"][0]
    grammar = horngram.loads("S(a X) -> S(X). S(b).")
    assert "gave up" not in grammar.parse("a a").message
    assert "gave up" in grammar.parse("a " * 50).message


def test_surprisal_refuses_a_sentence_past_the_limit_at_once():
    with pytest.raises(horngram.LimitError, match="100,000"):
        horngram.loads("S(a X) -> S(X) [0.5]. S(b) [0.5].").surprisal(["a"] * 100_001, timeout=5)
