"""Timeouts, Ctrl-C, threads and forks."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import hither
import pytest

ENDLESS = "n(0). n(X+1) :- n(X). :- n(X), n(Y), X+Y < 0."


def has_children():
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


@pytest.fixture(params=["embedded", "clingo", "file"])
def endless(request, pigeons):
    """A source whose answer sets never come: from Hither's own search, from a child process, or from a pipe."""
    os.mkfifo("pipe")
    yield {"embedded": pigeons, "clingo": ENDLESS, "file": Path("pipe")}[request.param]
    os.close(os.open("pipe", os.O_RDWR))


def test_a_timeout_leaves_the_question_undecided(endless):
    with pytest.raises(hither.Undecided, match=r"time limit of 0\.5 s"):
        hither.solve(endless, timeout=0.5)
    assert not has_children()


def test_ctrl_c_ends_a_question_while_other_threads_run(endless):
    # The timer can fire only if the question has let go of the interpreter's lock.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        hither.solve(endless, timeout=60)
    signal.signal(signal.SIGINT, handler)
    assert not has_children() and hither.solve("a.").models == [["a"]]


def test_ctrl_c_ends_the_command():
    os.mkfifo("pipe")
    words = [sys.executable, "-m", "hither", "solve", "pipe"]
    process = subprocess.Popen(words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    with open("pipe", "w"):
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_has_threads_of_its_own():
    source = " ".join(f"p{number} <- q | r." for number in range(5000))
    program = hither.translate(source).program
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(hither.translate, (source,)).get(60).program == program
