"""What a suite tells beyond passing and failing."""

import io
import json

import pytest

import horngram
from horngram.runtime.bundled import bundled_grammars

RULES = [
    "S[sem=see(?x, ?y)](X sees Y) -> N[sem=?x](X) N[sem=?y](Y).",
    "N[sem=ann](ann).",
    "N[sem=bank](bank).",
    "N[sem=shore](bank).",
]
SUITE = "2 : ann sees bank\n* sees ann\n"


def run(rules, suite=SUITE, **settings):
    return horngram.loads("\n".join(rules)).test(io.StringIO(suite), **settings)


def test_only_what_a_sentence_gives_is_a_change():
    saved = run(RULES, record=True).record
    reordered = [RULES[0], *(rule[:-1] + " [0.5]." for rule in RULES[:0:-1])]
    assert run(reordered, "* sees ann\n\nann sees bank", against=io.StringIO(saved))
    swapped = run([RULES[0].replace("?x, ?y", "?y, ?x"), *RULES[1:]], against=io.StringIO(saved))
    assert (bool(swapped), str(swapped)) == (False, "2 passed, 0 failed, 1 changed")
    assert {"- semantics: see(ann,bank)", "+ semantics: see(bank,ann)"} < {
        *swapped.changes[0].lines
    }
    other = run(RULES, "2 : ann sees bank\n* ε", against=io.StringIO(saved))
    assert [change.lines for change in other.changes] == [
        ["- not among the saved results", "+ no parse"],
        ["- no parse", "+ no longer in the suite"],
    ]


@pytest.mark.parametrize("name", ["beans", "chase", "montague", "balanced", "partition-cmg"])
def test_saved_results_read_back(name):
    grammar = horngram.load(bundled_grammars()[name])
    saved = grammar.test(record=True).record.replace("\n", "\r\n")
    assert grammar.test(against=io.StringIO(saved)).changes == []


def test_endless_parses_are_only_counted():
    assert "infinitely many parses" in run(["S(X) -> S(X). S(a)."], "a", record=True).record


def test_a_starred_line_with_an_unknown_word():
    result = run(RULES, "* ann sees bnak\n* sees ann\nbob")
    assert [bool(verdict.notice) for verdict in result.verdicts] == [True, False, False]
    assert '"bnak"' in result.verdicts[0].notice


def test_a_spurious_ambiguity_names_its_rules():
    [verdict] = run([*RULES, "N[sem=shore|edge, n=sg](x).", "N[sem=ann, n=sg](ann)."]).failures
    assert verdict.message.endswith("the rules at line 2 and at line 6 give the same tree")
    assert "same tree" not in run(RULES, "1 : ann sees bank").failures[0].message


def test_the_command(cli, write):
    grammar, suite = write("g.rcg", "\n".join(RULES)), write("g.suite", SUITE + "* bob")
    saved = suite.with_suffix(".saved")
    done = cli("test", grammar, "--save", saved)
    assert (done.returncode, "g.suite:3: bob: notice" in done.stderr) == (0, True)
    write("g.rcg", "\n".join(RULES).replace("shore", "edge"))
    done = cli("test", grammar, "--against", saved, "--save", saved, "--format=json")
    assert (done.returncode, len(json.loads(done.stdout.splitlines()[-1])["changed"])) == (1, 2)
    assert "edge" in saved.read_text("utf-8")
    for flag in ("--against", "--save"):
        assert cli("test", grammar, flag, suite).returncode == 2
    assert suite.read_text("utf-8").startswith(SUITE)


def test_coverage():
    found = run(RULES, "ann sees ann\n* bank\n\nann sees ann", coverage=True).coverage
    assert list(found.lines.values()) == [[1, 4], [1, 4], [], []]
    assert ([rule.line for rule in found.unused], str(found)) == ([3, 4], "2 of 4 rules used")


@pytest.mark.parametrize("name", ["beans", "chase", "montague", "balanced", "g1", "geography"])
def test_coverage_in_each_formalism(name):
    result = horngram.load(name).test(coverage=True)
    assert result
    assert len(result.coverage.unused) < len(result.coverage.lines)
