"""Each question, against clingo and against the command."""

import dataclasses
import inspect
import io
import json
import pickle
import re
import subprocess
import sys
import warnings
from pathlib import Path

import clingo
import hither
import pytest

COMMAND = str(Path(sys.executable).with_name("hither"))
OR, SHIFTED = "a | b.", "a :- not b. b :- not a."
HOT, WARM = "hot(S) :- temp(S,T), T > 100.", "hot(S) :- temp(S,T), not T <= 100."


def command(*words):
    return subprocess.run([COMMAND, *words], capture_output=True, text=True, check=False)


def files(*texts):
    paths = [Path(f"{number}.lp") for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    return paths


def agrees(found, field):
    if isinstance(field, dict):
        return all(agrees(getattr(found, name), value) for name, value in field.items())
    if isinstance(field, list):
        return len(found) == len(field) and all(map(agrees, found, field))
    return found == field


@pytest.mark.parametrize(
    ("question", "texts", "keywords", "flags"),
    [
        ("equiv", [OR, SHIFTED], {"notion": "strong"}, "--strong"),
        ("equiv", [OR, SHIFTED], {"notion": "uniform"}, "--uniform"),
        ("equiv", ["a.", "a :- not b."], {"inputs": []}, "--input="),
        ("equiv", ["-a.", "-a :- not b."], {"inputs": "-a,b", "outputs": ["-a"]}, "--input -a,b --output -a"),
        ("equiv", ["a.", "{a}."], {"notion": "ordinary", "inclusion": True}, "--ordinary --inclusion"),
        ("equiv", ["p -> p.", "q -> q."], {"substitution": True}, "--substitution"),
        ("equiv", ["{a}. :~ a. [1@2]", "{a}. :~ a. [2@2]"], {"costs": "equal"}, "--costs equal"),
        ("equiv", [HOT, WARM], {"notion": "uniform", "inputs": ["temp/2"], "prove": True}, "--uniform --input temp/2"),
        ("equiv", ["p(X) :- a(X), b(X).", "p(X) :- b(X), a(X)."], {"inputs": "a/1"}, "--input a/1"),
        ("equiv", ["#program step(t). a(t).", "#program step(t). a(t) :- t < 2."], {"steps": 3}, "--steps 3"),
        ("equiv", ["#program step(t). a(t).", "#program step(t). a(t) :- t > 0."], {"steps": 2}, "--steps 2"),
        ("check", ["(p -> q) -> r.", "r :- q. r :- not p."], {}, ""),
        ("solve", ["p(1..n). q | r."], {"models": 0, "constants": {"n": 2}}, "-n 0 -c n=2"),
        ("solve", [OR], {"skeptical": "a"}, "--skeptical a"),
        ("solve", ["-a | b."], {"brave": "-a", "solver": "clingo"}, "--brave -a --solver clingo"),
        ("solve", ["a -> b."], {"ht": True, "models": 0}, "--ht -n 0"),
        ("solve", ["-(a -> b)."], {"negation": "n5"}, "--negation n5"),
        ("prove", ["p | not p."], {}, ""),
        ("prove", ["fof(a, conjecture, p => p)."], {"tableau": True, "from_": "tptp"}, "--tableau --from tptp"),
    ],
)
@pytest.mark.filterwarnings("ignore::hither.InputWarning")
def test_a_result_has_the_fields_and_the_text_of_the_command(question, texts, keywords, flags):
    paths = files(*texts)
    result, words = getattr(hither, question)(*paths, **keywords), [question, *paths, *flags.split()]
    printed = command(*words)
    assert (f"{result}\n", result.holds, bool(result)) == (printed.stdout, *[printed.returncode == 0] * 2)
    assert agrees(result, json.loads(command(*words, "--json").stdout))
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("question", ["translate", "equiv", "check", "solve", "prove"])
def test_the_keywords_are_the_flags_with_their_defaults(question):
    spelling = {"from": "from_", "input": "inputs", "output": "outputs", "const": "constants", "uniform": "notion"}
    spelling["with"] = "with_"
    entries = re.findall(
        r"^ +(?:-\w, )?--([\w-]+)(.*(?:\n {8,}[^-\s].*)*)", command(question, "-h").stdout, re.MULTILINE
    )
    flags = {spelling.get(name, name.replace("-", "_")): rest for name, rest in entries}
    keywords = getattr(hither, question).__kwdefaults__
    assert keywords.keys() == flags.keys() - {"help", "json", "stats", "strong", "ordinary"}
    for keyword, default in keywords.items():
        assert default in (None, False) or f"[default: {default}]" in flags[keyword]


def test_a_counterexample_replays_in_clingo(shown):
    left, right = HOT, HOT.replace(">", ">=")
    found = hither.equiv(left, right).counterexample
    has = [sorted(found.answer_set) in shown(side + found.context) for side in (left, right)]
    assert has == [found.only_in == "left", found.only_in == "right"]


def test_a_yes_says_how_far_it_reaches(monkeypatch):
    assert hither.equiv(HOT, WARM).scope == "all"
    assert hither.equiv(HOT, WARM, instances=["temp(1,101).", "{ temp(1,99..102) }."]).scope == "instances"
    monkeypatch.setenv("HITHER_PROVER", "none")
    bounded = hither.equiv(HOT, WARM, guide="input: temp/2. output: hot/1.", max_size=3)
    assert (bounded.scope, bounded.bound, "101" in bounded.coverage.values) == ("bound", 3, True)
    with pytest.raises(hither.Undecided, match="no prover"):
        hither.equiv(HOT, WARM, prove=True)


def test_a_translation_is_proved_and_means_what_its_source_does(shown):
    pieces = ["d(1..2).", *files("?[X]:(d(X) & p(X) & q(X)).")]
    translation = hither.translate(pieces, prove=True, obligations=Path("asked"))
    assert shown(translation.program) == [["d(1)", "d(2)", f"p({x})", f"q({x})"] for x in (1, 2)]
    assert dataclasses.astuple(translation.verification)[1:] == (2, 0, 0, ["d/1"])
    assert all(name in translation.program for name in translation.new_predicates) and translation.new_predicates
    assert list(Path("asked").glob("*.smt2"))


def test_the_questions_that_give_text_give_the_commands():
    left, right, old = files(OR, SHIFTED, "p <- -q.")
    rows = [
        (hither.translate(left, to="dlv", comments=True).program, "translate 0.lp --to dlv --comments"),
        (hither.f2lp(old, minus="strong", aux="never").program, "f2lp 2.lp -c --aux never"),
        (
            hither.explain(left, step=["star", "rules"], operator="star"),
            "explain 0.lp --step star,rules --operator star",
        ),
        (hither.qbf("consistency", left, format="qcir"), "qbf consistency 0.lp --format qcir"),
        (hither.qbf("skeptical", [left, right], query="-a"), "qbf skeptical 0.lp 1.lp --query -a"),
        (
            hither.qbf("equiv", left, right, notion="uniform", encoding="s"),
            "qbf equiv 0.lp 1.lp --uniform --encoding s",
        ),
    ]
    assert [text for text, _ in rows] == [command(*line.split()).stdout for _, line in rows]


def test_atoms_convert_to_symbols_and_back(shown):
    program = r'-p(1,"a \"b\"\\é",(x,),-3). q(#sup,f(-g),()).'
    (model,) = hither.solve(program).models
    assert sorted(str(atom.symbol) for atom in model) == shown(program)[0]
    assert not hither.equiv("a.", "a :- not b(1).", inputs=[clingo.Function("b", [clingo.Number(1)])])


@pytest.mark.parametrize("name", ["-", "-c", "<left>", "a b.lp", "é\udcff.lp"])
def test_a_path_is_a_file_whatever_its_name(name):
    Path(name).write_text("a.")
    assert hither.equiv("b.", Path(name), notion="ordinary").counterexample.answer_set in (["a"], ["b"])
    assert hither.solve(Path(name)).models == [["a"]]


def test_bad_input_raises_an_error_with_its_place():
    for source, file in [("a.\n b :- ) c.", "<source>"), (*files("a.\n b :- ) c."), "0.lp")]:
        with pytest.raises(hither.Error) as caught:
            hither.translate(source)
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.file, error.line, error.column) == (file, 2, 7)
        assert error.message in str(error) and "b :- ) c." in str(error)


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: hither.solve(Path("missing.lp")), hither.Error, "missing.lp"),
        (lambda: hither.solve(str(*files("a."))), hither.Error, "pathlib.Path"),
        (lambda: hither.solve("a. \0"), hither.Error, "binary"),
        (lambda: hither.solve('a("\ud800").'), hither.Error, "surrogate"),
        (lambda: hither.solve([]), hither.Error, "empty"),
        (lambda: hither.solve("a.", models=-1), hither.Error, "`models`"),
        (lambda: hither.solve("a.", timeout=float("nan")), hither.Error, "`timeout`"),
        (lambda: hither.solve("a.", brave="a", skeptical="a"), hither.Error, "`brave`"),
        (lambda: hither.solve("a.", brave="\ud800"), hither.Error, "surrogate"),
        (lambda: hither.solve("a.", brave="a &"), hither.Error, "found the end"),
        (lambda: hither.solve("a.", constants=["n=3"]), TypeError, "mapping"),
        (lambda: hither.solve(None), TypeError, "Path"),
        (lambda: hither.solve("a.", allow_scripts="no"), TypeError, "True or False"),
        (lambda: hither.translate("a.", to="smodels"), hither.Error, "gringo, dlv"),
        (lambda: hither.translate("(a -> b) -> c.", max_rules=1, aux="never"), hither.Undecided, 'aux="auto"'),
        (lambda: hither.equiv("a.", "a.", notion="help"), hither.Error, "`notion`"),
        (lambda: hither.equiv("a.", "a.", instances=[]), hither.Error, "empty"),
        (lambda: hither.equiv("a."), TypeError, "since"),
        (lambda: hither.explain("a.", verify=True), TypeError, "verify"),
        (lambda: hither.qbf("brave", "a."), hither.Error, "query"),
        (lambda: hither.qbf("equiv", "a."), hither.Error, "two programs"),
        (lambda: hither.qbf("help", "a."), hither.Error, "consistency"),
    ],
)
def test_what_has_no_answer_raises(call, kind, message):
    with pytest.raises(kind, match=message):
        call()


def test_scripts_run_only_if_they_are_allowed():
    script = 'import clingo\nopen("ran", "w").close()\ndef one(): return clingo.Number(1)'
    source = f"#script (python)\n{script}\n#end.\np(@one())."
    for call in (
        lambda: hither.solve(source),
        lambda: hither.equiv(source, "p(1)."),
        lambda: hither.check("p(1).", source),
    ):
        with pytest.raises(hither.Error, match="allow_scripts=True") as caught:
            call()
        assert caught.value.line == 1
    assert not Path("ran").exists()
    assert hither.solve(source, allow_scripts=True).models == [["p(1)"]] and Path("ran").exists()


def test_a_warning_names_the_callers_line_and_the_inputs():
    sides = ["p(X) :- a(X), b(X).", "p(X) :- a(X), b(X), not c(X). p(X) :- a(X), b(X), c(X)."]
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        result = hither.equiv(*sides, notion="uniform", inputs=["a/1", "b/1"])
    ((warning, file),) = [(own.message, own.filename) for own in seen]
    assert isinstance(warning, hither.InputWarning) and file == __file__
    assert (warning.file, warning.line, [warning.message]) == ("<right>", 1, result.warnings)
    assert 'inputs=["c/1"]' in str(warning)
    with pytest.warns(hither.InputWarning), pytest.raises(hither.Undecided, match="neither an input nor derived"):
        hither.assert_equivalent(*sides, notion="uniform", inputs=["a/1", "b/1"])


def test_an_assertion_shows_the_counterexample_in_pytests_report():
    Path("test_it.py").write_text(f"import hither\ndef test_it(): hither.assert_equivalent({OR!r}, {SHIFTED!r})")
    report = subprocess.run([sys.executable, "-m", "pytest"], capture_output=True, text=True, check=False).stdout
    assert "AssertionError: not strongly equivalent" in report and "a :- b." in report and "{a, b}" in report
    assert "_equivalence.py" not in report


def test_the_solvers_on_the_path_are_passed_over():
    for name in ("clingo", "python3", "z3"):
        Path(name).write_text('#!/bin/sh\n: > "${0%/*}/called"')
        Path(name).chmod(0o755)
    assert hither.equiv(HOT, WARM, prove=True) and hither.solve("p(1..2). q(X) :- p(X), X > 1.")
    assert command("equiv", *files(HOT, WARM), "--prove").returncode == 0
    assert command("solve", *files("p(1). q(X) :- p(X).")).returncode == 0
    assert not Path("called").exists()


def test_all_that_is_public_has_a_docstring():
    assert all(inspect.getdoc(getattr(hither, name)) for name in hither.__all__ if name != "__version__")
    assert command("--version").stdout == f"hither {hither.__version__}\n"


def test_an_open_file_is_one_source():
    (path,) = files("a :-\n  b.\nb. c :- ).")
    with path.open() as file, pytest.raises(hither.Error) as caught:
        hither.translate(file)
    assert (caught.value.file, caught.value.line) == ("0.lp", 3)
    assert hither.solve(io.StringIO("a :-\n  b.\nb.")).models == [["a", "b"]]
    assert hither.equiv(io.BytesIO(b"a :-\n  b."), io.StringIO("a :- b, b."))


def test_solutions_have_their_costs():
    solutions = hither.solve("1 {a; b}. :~ a. [2@1] :~ b. [3@1] :~ a. [-1@0]")
    assert [(cost.priority, cost.sum) for cost in solutions.costs] == [(1, 2), (0, -1)]
    assert solutions.models == [["a"]] and "Optimization: 2 -1" in str(solutions)


def test_an_error_names_the_keywords_that_would_help():
    with pytest.raises(hither.Undecided) as caught:
        hither.translate("(a -> b) -> c.", max_rules=1, aux="never")
    error = pickle.loads(pickle.dumps(caught.value))
    assert sorted(error.keywords) == ["aux", "max_rules"] and error.help in str(error) and "`--" not in str(error)


def test_a_term_that_constants_blow_up_is_refused():
    constants = "".join(f"#const c{at + 1}=f(c{at},c{at}).\n" for at in range(34))
    with pytest.raises(hither.Undecided) as caught:
        hither.equiv("z(a).", f"{constants}z(c34).")
    assert caught.value.file == "<right>"


def test_a_side_may_be_several_sources_or_a_revision():
    guess, test, whole = "{p(X)} :- d(X).", ":- p(X), X > n.", "{p(X)} :- d(X), X <= n."
    outcome = hither.equiv([guess, test], against=whole, with_="#const n=2.", encodings=True, vary="n")
    assert outcome and (outcome.interface.inputs, outcome.interface.varied) == (["d/1"], ["n"])
    assert hither.check([guess, test], [test, guess], with_=["#const n=2."])
    with pytest.warns(hither.InputWarning, match="only up to domain size"):
        assert "p cnf" in hither.qbf("equiv", [guess, test], whole, with_="#const n=2.", encodings=True)
    assert "add `encodings=True`" in hither.equiv("h :- b. a :- h.", "a :- b.", outputs="a").remarks[0]
    with pytest.raises(hither.Error, match="git"):
        hither.equiv(files(whole), since="HEAD")
