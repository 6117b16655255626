import itertools
from pathlib import Path

import clingo
import pytest


@pytest.fixture(autouse=True)
def bare_environment(monkeypatch, tmp_path):
    """Each test runs in an empty folder, with nothing on the path."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    for name in ("HITHER_CLINGO", "HITHER_PROVER", "HITHER_SAT"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def shown():
    """The answer sets of a control that has been grounded, or of a program."""

    def shown(control):
        if isinstance(control, str):
            program, control = control, clingo.Control(["0", "--warn=none"])
            control.add("base", [], program)
            control.ground([("base", [])])
        with control.solve(yield_=True) as models:
            return sorted(sorted(map(str, model.symbols(shown=True))) for model in models)

    return shown


@pytest.fixture
def pigeons():
    """One pigeon too many for the holes, which no solver refutes in a lifetime."""
    somewhere = [" ; ".join(f"in({pigeon},{hole})" for hole in range(20)) + "." for pigeon in range(21)]
    pairs = itertools.combinations(range(21), 2)
    return "\n".join(somewhere + [f":- in({a},{hole}), in({b},{hole})." for a, b in pairs for hole in range(20)])
