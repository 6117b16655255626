"""A program written against release 0.2. It uses every name of that release, and must keep working unchanged."""

from pathlib import Path

import clingo
import hither
import pytest

COMMON = {"from_": "auto", "negation": "x5", "constants": {"k": 1}, "timeout": 600}
GROUNDING = {"allow_scripts": False, "max_ground": 100_000}


def test_translating():
    options = {"to": "gringo", "operator": "star", "minimize": "sat", "aux": "auto", "head_not": "keep", "max_rules": 9}
    writing = {"verify": True, "prove": True, "obligations": "out", "comments": False, "no_show": False}
    translation = hither.translate("p <- (q | r).", **options, **writing, **COMMON)
    assert isinstance(translation, hither.Translation) and isinstance(hither.__version__, str)
    assert translation.program.endswith("p :- r.\n") and translation.new_predicates == translation.warnings == []
    report = translation.verification
    assert isinstance(report, hither.Verification) and report.text.startswith("verified")
    assert (report.proved, report.sampled, report.unchecked, report.given) == (1, 0, 0, [])
    assert hither.f2lp("p <- q.", minus="strong").program == "p :- q.\n"
    assert "p :- q." in hither.explain("p <- q.", step="rules")
    control = clingo.Control()
    hither.add(control, "p | q.", allow_scripts=False)
    control.ground()
    assert len(control.symbolic_atoms) == 2


def test_comparing():
    options = {"notion": "uniform", "substitution": False, "inputs": ["q"], "outputs": ["p"], "inclusion": False}
    files = {"assume": None, "guide": None, "instances": None, "lemmas": None, "obligations": None}
    bounds = {"max_size": 2, "steps": 2, "costs": "equal", "strict": False, "prove": False}
    outcome = hither.equiv("p :- q. :~ p. [1]", "p :- q.", **options, **files, **bounds, **GROUNDING, **COMMON)
    assert isinstance(outcome, hither.Equivalence) and not outcome and not outcome.holds
    assert (outcome.verdict, outcome.scope, outcome.bound, outcome.steps) == ("fails", None, None, None)
    assert (outcome.coverage, outcome.given, outcome.warnings) == (None, [], []) and outcome.text.startswith("not")
    found = outcome.counterexample
    assert isinstance(found, hither.Counterexample) and isinstance(found.answer_set[0], hither.Atom)
    assert (found.context, found.only_in, found.steps, found.under_negation) == ("q.\n", "left", None, False)
    assert found.answer_set[0].symbol == clingo.Function("p") and found.costs == [hither.Cost(priority=0, sum=1)]

    coverage = hither.assert_equivalent("p(X) :- d(X).", "p(X) :- d(X), X > 0.\n:- d(7).", instances="d(1).").coverage
    assert isinstance(coverage, hither.Coverage)
    assert (coverage.values, coverage.inputs, coverage.cancelled) == (["1"], ["d({1})"], 0)
    assert coverage.idle == [hither.Place(file="<right>", line=2)]
    assert hither.check("p.", "p.", max_size=2, prove=True, obligations=None, **GROUNDING, **COMMON).holds


def test_reasoning():
    options = {"models": 0, "brave": "p", "skeptical": None, "complete": False, "ht": False, "solver": "embedded"}
    solutions = hither.solve("p | q.", **options, **GROUNDING, **COMMON)
    assert isinstance(solutions, hither.Solutions) and solutions.models == [["p"]]
    proof = hither.prove("p | not p.", tableau=True, **COMMON)
    assert isinstance(proof, hither.Proof) and proof.tableau
    assert proof.countermodel == hither.Worlds(here=[], there=["p"])
    assert "p cnf" in hither.qbf("brave", "p | q.", query="p", format="qdimacs", encoding=None)
    assert "p cnf" in hither.qbf("equiv", "p.", "q.")


def test_errors():
    Path("bad.lp").write_text("p &.")
    with pytest.raises(hither.Error) as raised:
        hither.translate(Path("bad.lp"))
    assert (raised.value.file, raised.value.line, raised.value.column) == ("bad.lp", 1, 4) and raised.value.message
    with pytest.raises(hither.Undecided), pytest.warns(hither.InputWarning):
        hither.equiv("p(1..n).", "p(1..n).", strict=True)
