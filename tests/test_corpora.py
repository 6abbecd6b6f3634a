"""Long batches, everyday text, and limits."""

import json
import os
import pty
import subprocess
import sys
import termios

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
