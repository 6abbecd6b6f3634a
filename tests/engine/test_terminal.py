"""The real toplevel, through a terminal."""

import os
import sys

import pexpect
import pytest


@pytest.fixture
def shell():
    command = ["-m", "horngram", "shell", "english"]
    environment = os.environ | {"TERM": "dumb"}
    child = pexpect.spawn(sys.executable, command, env=environment, encoding="utf-8", timeout=30)
    child.expect_exact("?- ")
    yield child
    child.close(force=True)


def test_answers_come_on_demand(shell):
    shell.sendline("recognize([she|Rest]).")
    shell.expect_exact("Rest = [arrives]")
    shell.send(";")
    shell.expect_exact("Rest = [sleeps]")
    shell.send(".")
    shell.expect_exact("?- ")
    shell.sendeof()
    shell.expect(pexpect.EOF)
    assert shell.wait() == 0


def test_ctrl_c_gives_up_a_goal_and_the_next_one_works(shell):
    shell.sendline("X is 6 * 7, print(X), nl, recognize(_), fail.")
    shell.expect_exact("42")
    shell.sendintr()
    shell.expect_exact("Action (h for help) ?")
    shell.send("a")
    shell.expect_exact("?- ")
    shell.sendline("count([she, sleeps], N).")
    shell.expect_exact("N = 1.")


def test_the_debugger_shows_a_goal_as_one_step(shell):
    shell.sendline("trace, count([she, sleeps], N).")
    shell.expect(r"Call: .*count\(.*\?")
    shell.send(" ")
    shell.expect(r"Exit: .*count\(.*sleeps\], 1\)")
    assert "Call" not in shell.before


def test_the_timeout_leaves_out_the_wait_for_a_key():
    command = ["-m", "horngram", "shell", "--timeout", "0.5"]
    environment = os.environ | {"TERM": "dumb"}
    with pexpect.spawn(sys.executable, command, env=environment, encoding="utf-8") as shell:
        shell.expect_exact("?- ")
        shell.sendline("between(41, 42, X).")
        shell.expect_exact("X = 41")
        assert shell.expect(["gave up", pexpect.TIMEOUT], timeout=1) == 1
        shell.send(";")
        shell.expect_exact("X = 42.")
        shell.sendline("repeat, fail.")
        shell.expect_exact("gave up after 0.5 seconds")
        shell.sendline("Y is $X + 1.")
        shell.expect_exact("Y = 43")
