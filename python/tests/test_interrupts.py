"""Timeouts, Ctrl-C, threads and forks."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from pathlib import Path

import hither
import pytest

ENDLESS = "n(0). n(X+1) :- n(X). :- n(X), n(Y), X+Y < 0."


SPINNING = "z :- X=1..2000000000, Y=1..2000000000, X*Y = Y*Y*X-7."


def threads():
    """The running threads of this process. One that has been joined may be listed for a moment longer."""
    time.sleep(0.05)
    return len(os.listdir("/proc/self/task"))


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


@pytest.mark.parametrize(
    "question",
    [
        lambda **limit: hither.equiv(SPINNING, "z.", notion="ordinary", **limit),
        lambda **limit: hither.equiv("z :- d(X).", SPINNING, inputs=["d/1"], **limit),
        lambda **limit: hither.equiv("z.", SPINNING, instances=["d(1)."], **limit),
        lambda **limit: hither.check("z.", SPINNING, **limit),
        lambda **limit: hither.solve(SPINNING, **limit),
        lambda **limit: hither.qbf("consistency", SPINNING, **limit),
    ],
)
@pytest.mark.filterwarnings("ignore::hither.InputWarning")
def test_a_timeout_leaves_no_thread_and_no_process(question):
    before = threads()
    with pytest.raises(hither.Undecided, match="time limit"):
        question(timeout=0.6)
    assert not has_children() and threads() == before


def test_a_question_ends_while_forks_hold_its_pipes():
    sides = ["r(X,Y) :- e(X,Y). r(X,Z) :- r(X,Y), e(Y,Z).", "r(X,Y) :- e(X,Y). r(X,Z) :- e(X,Y), e(Y,Z)."]
    results, forks = [], []
    asking = threading.Thread(target=lambda: results.append(hither.equiv(*sides, inputs=["e/2"], timeout=60).holds))
    asking.start()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        while asking.is_alive() and len(forks) < 40:
            if (fork := os.fork()) == 0:
                signal.pause()
            forks.append(fork)
            time.sleep(0.01)
    asking.join()
    for fork in forks:
        os.kill(fork, signal.SIGKILL)
        os.waitpid(fork, 0)
    assert results == [False]


def test_the_host_may_ignore_sigchld():
    handler = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        assert hither.solve("d(1). p(X) :- d(X).").models == [["d(1)", "p(1)"]]
        assert hither.equiv("p(X) :- d(X), X > 1.", "p(X) :- d(X), 1 < X.", prove=True)
    finally:
        signal.signal(signal.SIGCHLD, handler)
