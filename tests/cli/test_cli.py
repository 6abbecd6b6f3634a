import json
import os
import subprocess
import sys

import pytest

from helpers import records
from horngram.runtime.bundled import bundled_grammars


def test_json_has_one_record_for_each_sentence_in_order(cli):
    done = cli(
        "parse", "copy", "a a", "--format", "json", "", "--input", "-", stdin="a c\n\n b b \n"
    )
    got = records(done)
    assert [(r["sentence"], r["status"], r["count"]) for r in got] == [
        ("a a", "accepted", 1),
        ("", "accepted", 1),
        ("a c", "rejected", 0),
        ("b b", "accepted", 1),
    ]
    assert got[0]["parses"][0]["tree"] == "(S (A a (A) a))"
    assert got[2]["parses"] == []
    assert 'unknown word "c"' in got[2]["message"]
    assert done.returncode == 1


def test_limit_and_infinite_counts(cli, write):
    path = write("g.rcg", "S(X) -> S(X). S(a).")
    for options, shown in (([], 10), (["--limit", "3"], 3), (["--limit", "0"], 0)):
        [record] = records(cli("parse", path, "a", "--format", "json", *options))
        assert (record["count"], len(record["parses"])) == ("inf", shown)


def test_a_count_with_thousands_of_digits(cli, write):
    steps = [f"E{n}(X Y) -> E{n + 1}(X) E{n + 1}(Y)." for n in range(14)]
    path = write("g.rcg", "\n".join([*steps, "E14(ε). E14(X) -> F(X). F(ε)."]))
    assert len(cli("parse", path, "", "--limit", "0").stdout) > 4900


def test_text_draws_crossing_branches(cli):
    assert cli("parse", "anbkan", "a b a").stdout.splitlines() == [
        "a b a: accepted, 1 parse",
        "",
        "S",
        "├─────┐",
        "A     │",
        "├──┬──┼─────┐",
        "│  │  B     │",
        "│  │  ├──┐  │",
        "│  A  │  B  │",
        "│  │  │  │  │",
        "a  ε  b  ε  a",
        "",
    ]


def test_a_wide_tree_becomes_an_outline(cli):
    lines = cli("parse", "english", "she sleeps", COLUMNS="20").stdout.splitlines()
    assert "├─ NP[case=nom,num=sg]  she" in lines


def test_bracket_keeps_messages_off_the_output(cli):
    done = cli("parse", "--format", "bracket", "--", "english", "she sleeps", "-s")
    assert done.stdout == "(S (NP she) (VP (V sleeps)))\n"
    assert 'unknown word "-s"' in done.stderr


def test_start(cli):
    assert cli("parse", "english", "the men", "--start", "NP").returncode == 0


def test_a_timeout_is_status_3_and_the_batch_goes_on(cli, write):
    path = write("g.rcg", "S(X Y) -> S(X) S(Y). S(a).")
    done = cli("parse", path, "a " * 2000, "a a", "b", "--timeout", "0.3", "--format", "json")
    assert [r["status"] for r in records(done)] == ["timeout", "accepted", "rejected"]
    assert done.returncode == 3


def test_the_order_is_the_same_on_every_run(cli, write):
    path = write(
        "g.rcg",
        "S[f=?x](X Y) -> S[f=?x](X) S(Y) not T(X). S[f=p|q](a). S[f=q](a). S(X) -> S[f=p](X).",
    )
    outputs = {cli("parse", path, "a a a", "--limit", "40", PYTHONHASHSEED=s).stdout for s in "12"}
    assert len(outputs) == 1


def test_jobs_keep_the_order(cli):
    sentences = ["a b " * n for n in range(40, 0, -1)]
    done = cli("parse", "copy", *sentences, "--jobs", "2", "--format", "json")
    assert [r["count"] for r in records(done)] == [1, 0] * 20


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_sentence_files_in_any_encoding_and_locale(cli, write, encoding):
    sentences = write("in.txt", "é é\r\n\r\né".encode(encoding))
    done = cli(
        "parse", write("g.rcg", "S(é é)."), "--input", sentences, "--format", "json", LC_ALL="C"
    )
    assert [(r["sentence"], r["count"]) for r in records(done)] == [("é é", 1), ("é", 0)]


def test_a_closed_pipe_ends_quietly():
    command = f"{sys.executable} -m horngram generate copy --max-length 28 | head -1"
    assert subprocess.run(command, shell=True, capture_output=True).stderr == b""


def test_generate(cli):
    assert cli("generate", "copy", "--max-length", "3").stdout == "\na a\nb b\n"
    lengths = [
        len(line.split())
        for line in cli("generate", "primes", "--max-length", "12").stdout.splitlines()
    ]
    assert lengths == [2, 3, 5, 7, 11]
    assert cli("generate", "primes", "--max-length", "1").returncode == 1


def test_check(cli, write):
    path = write(
        "g.rcg", "S(X Y) -> A(X) S(Y).\nS(X) -> B(X) .\nS(a). S(a).\nA(Kim).\nC(c).\nB(X) -> D(X)."
    )
    report = json.loads(cli("check", path, "--format", "json").stdout)
    assert (report["class"], report["complexity"]) == ("RCG (erasing)", "O(n^3)")
    assert report["undefined"] == ["D (line 6)"]
    assert report["unreachable"] == ["C (line 5)"]
    assert report["unproductive"] == ["B (line 6)"]
    assert "counts once" in report["warning"][0]
    assert "Kim is a variable" in report["warning"][1]
    assert "simple RCG (LCFRS, MCFG)" in cli("check", "copy").stdout


def test_a_failing_suite_names_its_lines(cli, write):
    suite = write("s.txt", "# comment\na a\n* a a\n2: b b\n0 : a\n1 :\n")
    done = cli("test", "copy", suite)
    assert done.stdout.splitlines() == [
        f"{suite}:3: a a: expected no parse, but got 1 parse",
        f"{suite}:4: b b: expected 2 parses, but got 1 parse",
        "3 passed, 2 failed",
    ]
    assert done.returncode == 1


@pytest.mark.parametrize("name", bundled_grammars())
def test_bundled_grammars_pass_their_suites(cli, name):
    done = cli("test", name)
    assert done.returncode == 0, done.stdout


# chapter4 is slow to ground, and takes the same route as the other logical grammars.
@pytest.mark.parametrize("name", [name for name in bundled_grammars() if name != "chapter4"])
def test_the_same_suites_pass_without_prolog(cli, name):
    done = cli("test", name, PATH="/nowhere")
    if name in (
        "english",
        "deutsch",
        "primes",
        "german",
        "radis",
        "scrambling",
        "count5",
        "chase",
        "agreement",
        "balanced",
        "geography",
    ):
        assert (done.returncode, "install swi-prolog" in done.stderr) == (2, True)
    else:
        assert done.returncode == 0, done.stdout


def test_clingo_stands_in_with_a_notice(cli):
    done = cli("parse", "copy", "a a", "a a b", "--limit", "0", PATH="/nowhere")
    with_prolog = cli("parse", "copy", "a a", "a a b", "--limit", "0").stdout
    assert done.stdout == with_prolog.partition("; it is only the start")[0] + "\n"
    assert "clingo parses instead" in done.stderr
    assert len(done.stderr.splitlines()) == 1
    assert "negation" in cli("parse", "primes", "a", "--engine", "asp").stderr


def test_grammars_lists_them(cli):
    names = [line.split()[0] for line in cli("grammars").stdout.splitlines()]
    assert {"copy", "anbkan", "powers", "mix", "primes"} <= set(names)


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("command", ["convert copy --to prolog", "grammars", "--help"])
def test_output_that_is_cut_short_fails_the_command(tmp_path, command, unbuffered):
    resource = pytest.importorskip("resource")
    with (tmp_path / "cut").open("w") as cut:
        done = subprocess.run(
            [sys.executable, "-B", "-m", "horngram", *command.split()],
            stdout=cut,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
            check=False,
        )
    assert (done.returncode, done.stderr) == (2, b"horngram: [Errno 27] File too large\n")
