"""Timeouts and the memory limit. The work here would take hours if it were not stopped."""

import random
import sys
import threading
import time

import pytest

import horngram
from helpers import records
from horngram import TimeLimitError
from horngram.core.bounds import huge_numbers
from horngram.core.bounds.budget import Budget

BINARY = "S(X Y) -> S(X) S(Y). S(a)."
DISTANCES = "words V: v. words N: n. V -r-> N at 1. V -r-> N at -1."


def squares(depth):
    """One word, whose count has about 2**depth bits."""
    rules = (f"A{n}() -> A{n + 1}() A{n + 1}(). A{n}() -> ε." for n in range(depth))
    return f"S(a) -> A0(). {' '.join(rules)} A{depth}()."


def spin():
    while True:
        try:
            sum(range(100))
        except Exception:
            continue


def test_a_loop_without_checks_is_stopped_and_nothing_strikes_afterwards():
    for _ in range(20):
        with pytest.raises(TimeLimitError, match=r"after 0\.01 seconds"):
            Budget(0.01).run(spin)
    time.sleep(0.1)


def test_inner_work_cannot_swallow_an_outer_timeout():
    def stubborn():
        while True:
            with pytest.raises(TimeLimitError):
                Budget(0.03).run(spin)

    with pytest.raises(TimeLimitError, match=r"after 0\.2 seconds"):
        Budget(0.2).run(stubborn)


def test_the_callers_own_time_is_not_counted():
    grammar = horngram.loads(BINARY)
    forest, sentences = grammar.parse("a a a a", timeout=2), grammar.generate(2, timeout=2)
    parses = iter(forest)
    assert (next(sentences), next(parses).sentence) == ("a", "a a a a")
    time.sleep(2.1)
    assert (list(sentences), len(list(parses)), forest.count) == (["a a"], 4, 5)


def test_counting_and_listing_are_bounded_and_the_forest_stays_sound():
    forest = horngram.loads(squares(34)).parse("a", timeout=1)
    with pytest.raises(TimeLimitError):
        _ = forest.count
    assert repr(forest) == "<Forest of 'a': accepted>"
    assert str(forest.best()[0].tree) == "(S (A0) a)"
    forest = horngram.loads(BINARY).parse("a " * 30, timeout=1)
    first = forest.best(20)
    with pytest.raises(TimeLimitError):
        list(forest)
    assert forest.best(20) == first


def test_reading_back_is_bounded():
    rules = " ".join(f"A{n}() -> A{n + 1}() A{n + 1}()." for n in range(40))
    forest = horngram.loads(f"S(a) -> A0(). {rules} A40().").parse("a", timeout=1)
    assert forest.count == 1
    with pytest.raises(TimeLimitError):
        forest.best()


def test_loading_is_bounded(cli, write):
    text = "".join(f"A{n}(X w{n}) -> A{n + 1}(X).\n" for n in range(100_000))
    with pytest.raises(TimeLimitError):
        horngram.loads(text, timeout=0.05)
    with pytest.raises(TimeLimitError):
        horngram.load(write("g.rcg", text), timeout=0.05)
    for command in (["parse", "a", "--load-timeout"], ["check", "--timeout"]):
        done = cli(command[0], write("g.rcg", text), *command[1:], 0.05)
        assert (done.returncode, done.stderr) == (3, "horngram: gave up after 0.05 seconds\n")


def test_waiting_behind_another_thread_is_bounded():
    grammar, release = horngram.loads(BINARY), threading.Event()

    def hog():
        while not release.is_set():
            with pytest.raises(TimeLimitError):
                list(grammar.query("sleep(600)", timeout=2))

    thread = threading.Thread(target=hog)
    thread.start()
    try:
        time.sleep(0.3)
        with pytest.raises(TimeLimitError):
            grammar.parse("a", timeout=0.1)
    finally:
        release.set()
        thread.join()
    assert grammar.parse("a a a", timeout=60).count == 2


def test_commands_give_up_after_the_search(cli, write):
    done = cli("parse", write("g.rcg", squares(34)), "a", "b", "--timeout=1", "--format=json")
    assert [record["status"] for record in records(done)] == ["timeout", "rejected"]
    rows = (
        f"{n}\t{'n' if n > 1 else 'v'}\t_\t_\t_\t_\t{int(n > 1)}\tr\t_\t_\n" for n in range(1, 40)
    )
    grammar, tree = write("g.dep", DISTANCES), "".join(rows)
    assert cli("linearize", grammar, "--timeout=1", stdin=tree).returncode == 3


def test_huge_counts_are_exact(cli, write):
    count = 1
    for _ in range(20):
        count = count * count + 1
    assert horngram.loads(squares(20)).parse("a").count == count
    printed = cli("parse", write("g.rcg", squares(20)), "a", "--limit=0").stdout.split()[2]
    assert int(printed[-50:]) == count % 10**50
    assert int(printed[:50]) == count // 10 ** (len(printed) - 50)


@pytest.mark.parametrize("bits", [1, 9000, 14_000, 300_000])
def test_arithmetic_in_pieces(bits):
    x, y = random.Random(bits).getrandbits(bits), random.Random(0).getrandbits(2 * bits)
    assert huge_numbers.product(x, y) == x * y
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        assert huge_numbers.digits(x) == str(x)
    finally:
        sys.set_int_max_str_digits(limit)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    "work",
    [
        f"horngram.loads({BINARY!r}).parse('a ' * 2000)",
        "horngram.loads('S(X Y) -> S(X) S(Y) not T(X). S(a).').parse('a ' * 3000)",
        "list(horngram.load('copy').query('between(1, inf, N), assertz(f(N)), fail'))",
        f"horngram.loads({BINARY!r}).parse('a ' * 40).best(10**9)",
    ],
    ids=["stacks", "tables", "clauses", "python"],
)
def test_the_memory_limit_bounds_the_whole_process(python, work):
    done = python(
        f"""import horngram, re
try:
    {work}
except horngram.LimitError as error:
    print(error)
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
print(horngram.load("copy").parse("a a").count)""",
        HORNGRAM_MEMORY="100",
    )
    message, kilobytes, count = done.stdout.splitlines()
    assert message.endswith("HORNGRAM_MEMORY sets the limit, now 100 MB")
    assert (int(kilobytes) < 140 * 1024, count) == (True, "1")


def test_clingo_has_the_same_limit(cli, write):
    arguments = ("a " * 2000, "a a", "--engine=asp", "--format=json")
    slow, quick = records(cli("parse", write("g.rcg", BINARY), *arguments, HORNGRAM_MEMORY="64"))
    assert "clingo ran out of memory" in slow["message"]
    assert quick["count"] == 1


BESIDE = """import horngram, numpy, re, threading, time
from horngram.core.bounds.budget import Budget
held, grammar = [], horngram.loads("S(X Y) -> S(X) S(Y). S(a).")
grammar.parse("a")
def other():
    time.sleep(0.1)
    {other}
thread = threading.Thread(target=other, daemon=True)
thread.start()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells threads apart")
@pytest.mark.parametrize(
    "other",
    [
        "held.append(b'x' * (300 << 20))",
        "for _ in range(100): held.append(b'x' * (3 << 20)); time.sleep(0.002)",
        "held.append(numpy.ones(300 << 17))",
        "for _ in range(30): held.append(numpy.ones(10 << 17)); time.sleep(0.01)",
    ],
    ids=["at once", "gradually", "huge pages", "huge pages gradually"],
)
def test_a_call_is_not_charged_for_another_threads_memory(python, other):
    work = """def work():
    while thread.is_alive():
        grammar.parse("a " * 30)
    for _ in range(30):
        grammar.parse("a " * 30)
Budget().run(work)
print("done")"""
    done = python(BESIDE.format(other=other) + work, HORNGRAM_MEMORY="200")
    assert done.stdout == "done\n", done.stderr


@pytest.mark.parametrize(
    "work",
    [
        "grammar.parse('a ' * 40).best(10**9)",
        "list(grammar.query('between(1, inf, N), assertz(f(N)), fail'))",
        "Budget().run(lambda: [(numpy.ones(1 << 20), time.sleep(0.01)) for _ in range(100)])",
    ],
    ids=["python", "prolog", "huge pages"],
)
def test_a_call_that_explodes_is_stopped_beside_a_busy_thread(python, work):
    program = BESIDE.format(other="while True: b'x' * (33 << 20); time.sleep(0.03)")
    done = python(
        f"""{program}try:
    {work}
except horngram.LimitError:
    print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])""",
        HORNGRAM_MEMORY="100",
    )
    assert int(done.stdout) < 300 * 1024
