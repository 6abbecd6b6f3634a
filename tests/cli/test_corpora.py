"""Long batches, everyday text, and limits."""

import json
import os
import pty
import subprocess
import sys
import termios
from concurrent.futures import ThreadPoolExecutor

import pytest

import horngram

ON_DASK = """
import os, signal, subprocess, sys, distributed, horngram

if __name__ == "__main__":
    options = dict(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        grammar = horngram.loads("S(X Y) -> S(X) S(Y). S(a) -> ε.")
        sentences = ["a " * (n % 5 + 1) for n in range(200)]
        victim, counts = min(client.run(os.getpid).values()), []
        for forest in grammar.parse_many(sentences, executor=client.get_executor(pure=False)):
            counts.append(forest.count)
            if len(counts) == 50:
                os.kill(victim, signal.SIGKILL)
        print(counts == [1, 1, 2, 5, 14] * 40, flush=True)
        command = ["parse", "copy", "a a", "--limit", "0", "--scheduler", cluster.scheduler_address]
        subprocess.run([sys.executable, "-m", "horngram", *command])
"""


def test_on_a_cluster_that_loses_a_worker(write):
    command = [sys.executable, write("on_dask.py", ON_DASK)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=200)
    assert done.stdout == "True\na a: accepted, 1 parse\n", done.stderr


def test_a_result_that_the_executor_mislays_is_asked_for_again():
    class Forgetful(ThreadPoolExecutor):
        submitted = 0

        def submit(self, work, *arguments):
            self.submitted += 1
            return super().submit(*((int, "lost") if self.submitted == 3 else (work, *arguments)))

    with Forgetful(1) as executor:
        forests = horngram.load("copy").parse_many(["a a", "a", "b b"] * 2, executor=executor)
        assert [forest.count for forest in forests] == [1, 0, 1] * 2


def test_a_terminal_gets_a_progress_bar(write):
    reading, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [
        sys.executable,
        "-m",
        "horngram",
        "parse",
        "copy",
        "--input",
        write("s", "a a\n" * 7),
    ]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    os.close(terminal)
    assert b"0/7" in os.read(reading, 4096)
    os.close(reading)


def test_tokenize():
    grammar = horngram.loads('S("l\'" "Mr." "Kim" e-mail "?") -> ε.')
    assert grammar.tokenize("“L’Mr. KIM, E-mail?” Zed.") == [
        "l'",
        "Mr.",
        "Kim",
        "e-mail",
        "?",
        "Zed",
    ]


def test_a_rejection_suggests_tokenizing_where_it_helps(cli):
    assert "--tokenize" in cli("parse", "english", "The men sleep.").stdout
    assert "--tokenize" not in cli("parse", "english", "The men slep.").stdout
    assert cli("parse", "english", "The men sleep.", "--tokenize").returncode == 0


@pytest.mark.parametrize("arguments", [("/dev/zero", "a"), ("copy", "--input", "/dev/zero")])
def test_endless_input_is_refused(cli, arguments):
    done = cli("parse", *arguments)
    assert done.returncode == 2
    assert "256 MB" in done.stderr or "10,000,000 characters" in done.stderr


def test_too_long_a_sentence_is_a_limit_and_the_rest_go_on(cli):
    done = cli("parse", "copy", "--format", "json", stdin="a " * 100_001 + "\na a\n")
    assert [json.loads(line)["status"] for line in done.stdout.splitlines()] == [
        "error",
        "accepted",
    ]
    assert done.returncode == 3


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize(
    ("line", "cause"), [(b"d\xc3\xa9j\xc3\xa0 \xe9", "0xe9"), (b"a \0 a", "NUL byte")]
)
def test_a_line_that_is_no_text_leaves_the_others_alone(cli, tmp_path, jobs, line, cause):
    corpus = tmp_path / "corpus.txt"
    corpus.write_bytes(b"a a\n" + line + b"\na a\n")
    done = cli("parse", "copy", "--input", corpus, "--jobs", jobs, "--format", "json")
    records = [json.loads(text) for text in done.stdout.splitlines()]
    assert [record["status"] for record in records] == ["accepted", "error", "accepted"]
    assert "corpus.txt:2:" in records[1]["message"]
    assert cause in records[1]["message"]


def test_results_come_before_the_fault_that_ends_a_batch():
    forests = horngram.load("copy").parse_many(["a a", "b b", 5], jobs=2)
    assert [next(forests).sentence, next(forests).sentence] == ["a a", "b b"]
    with pytest.raises(horngram.UsageError):
        next(forests)


def test_tokenize_signs_negations_and_terms():
    grammar = horngram.loads("""S(do "n't" pay "$" "5") -> ε.""")
    assert grammar.tokenize("Don’t p\u00aday $5.") == ["do", "n't", "pay", "$", "5"]
    assert horngram.load("balanced").tokenize("node(leaf, leaf)") == ["node(leaf,", "leaf)"]


def test_what_cannot_be_seen_is_named(cli, tmp_path):
    assert '"she<U+200B>"' in horngram.load("english").parse("she\u200b sleeps").message
    assert 'did you mean "“a”"' in horngram.loads("S(“a”) -> ε.").parse("a").message
    (tmp_path / "g.rcg").write_bytes("S(кот спит) -> eps.".encode("cp1251"))
    assert "another code page" in cli("parse", tmp_path / "g.rcg", "кот спит").stderr


def test_translation_in_workers(cli):
    lines = "Luc marche\nLuc marchent\nun chien regarde François\n"
    one, two = (cli("translate", "french", "--to", "sem", "--jobs", n, stdin=lines) for n in "12")
    assert (two.returncode, two.stdout, two.stderr) == (1, one.stdout, one.stderr)
    assert len(two.stdout.splitlines()) == 2
    assert cli("translate", "french", "--to", "x", "--jobs", "2", stdin=lines).returncode == 2


def test_tokenize_tries_both_cases_of_a_first_word():
    grammar = horngram.loads('S(essen wir). S("Essen" schmeckt). S(das "Essen").')
    assert grammar.tokenize("Essen wir?") == ["essen", "wir"]
    assert grammar.tokenize("„Essen schmeckt.“") == ["Essen", "schmeckt"]
    assert grammar.tokenize("Essen das") == ["Essen", "das"]
    assert grammar.tokenize("Das essen") == ["das", "essen"]
