"""`hither.add`, in clingo applications."""

import random
from pathlib import Path

import clingo
import hither
import pytest

SOME = "?[X]:(d(X) & p(X) & q(X))."


def new_control():
    return clingo.Control(["0", "--warn=none"])


def formula(chance, depth):
    if depth == 0:
        return chance.choice(["a", "b", "c", "d", "-a"])
    left, right = formula(chance, depth - 1), formula(chance, chance.randrange(depth))
    return chance.choice(["", "", "not ", "-"]) + f"({left} {chance.choice(['&', '|', '->', '<->'])} {right})"


def test_the_models_are_those_of_the_theory_and_the_application_together(shown):
    chance, with_new_atoms = random.Random(1), 0
    for _ in range(150):
        source, own = f"{formula(chance, 3)}.", chance.choice(["", "{ e }. a :- e.", "a :- b. b :- a. e :- not c."])
        control = new_control()
        control.add("base", [], own)
        translation = hither.add(control, source, aux="always", head_not="simulate", warn_heads=False)
        with_new_atoms += bool(translation.new_predicates)
        control.ground([("base", [])])
        assert shown(control) == sorted(map(sorted, hither.solve([source, own], models=0).models)), source
    assert with_new_atoms > 100


def test_what_is_shown_is_left_to_the_source_and_the_application(shown):
    control = new_control()
    hither.add(control, f"{SOME} #show q/1.")
    control.add("base", [], "d(1). #show d/1.")
    control.ground([("base", [])])
    assert shown(control) == [["d(1)", "q(1)"]]


def test_parts_are_grounded_shot_by_shot(shown):
    control = new_control()
    hither.add(
        control, "d(1..2). #program step(t). #external on(t). ?[X]:(d(X) & p(X,t) & q(X,t)) <- on(t). #show p/2."
    )
    control.ground([("base", [])])
    for step in (1, 2):
        control.ground([("step", [clingo.Number(step)])])
        control.assign_external(clingo.Function("on", [clingo.Number(step)]), True)
    assert shown(control) == [sorted([f"p({x},1)", f"p({y},2)"]) for x in (1, 2) for y in (1, 2)]
    control.assign_external(clingo.Function("on", [clingo.Number(1)]), False)
    assert shown(control) == [["p(1,2)"], ["p(2,2)"]]


@pytest.mark.parametrize("part", ["later", "later(t)"])
def test_later_shots_may_repeat_a_subformula(shown, part):
    control = new_control()
    hither.add(control, "{ a; b; c }. <- (a & b) | (b & c).", aux="always")
    control.ground([("base", [])])
    before = shown(control)
    hither.add(control, f"#program {part}. <- not ((a & b) | (b & c) | (a & c)).", aux="always")
    for step in [[]] if part == "later" else [[clingo.Number(1)], [clingo.Number(2)]]:
        control.ground([("later", step)])
        assert (len(before), shown(control)) == (5, [["a", "c"]])


def test_the_controls_constants_hold(shown):
    control = clingo.Control(["0", "-c", "n=1"])
    hither.add(control, f"#const n=3. d(1..n). {SOME}")
    control.ground([("base", [])])
    assert shown(control) == [["d(1)", "p(1)", "q(1)"]]


@pytest.mark.parametrize(
    "script",
    [
        '#script (python)\nopen("ran", "w").close()\n#end.',
        '#include "inner.lp".',
        '#spatom{ b. #include "inner.lp". c }.',
    ],
)
def test_a_script_is_refused_and_leaves_the_control_as_it_was(shown, script):
    Path("inner.lp").write_text('#script (python)\nopen("ran", "w").close()\n#end.')
    control = new_control()
    with pytest.raises(hither.Error, match="allow_scripts=True") as caught:
        hither.add(control, f"a.\n{script}")
    control.ground([("base", [])])
    assert caught.value.line and shown(control) == [[]] and not Path("ran").exists()


def test_an_allowed_script_runs_in_the_control(shown):
    control = new_control()
    script = "#script (python)\nimport clingo\ndef seven(): return clingo.Number(7)\n#end."
    hither.add(control, f"{script}\np(@seven()).", allow_scripts=True)
    control.ground([("base", [])])
    assert shown(control) == [["p(7)"]]


def test_constants_hold_in_their_own_source_only(shown):
    control = new_control()
    control.add("base", [], "#const n=9. own(n).")
    hither.add(control, "#const m=n+1. a(n,m,-n,f(n)). n.", constants={"n": 1})
    hither.add(control, "b(n,k). #program step(t). c(t+k).", constants={"n": "k*2", "k": 3})
    control.ground([("base", []), ("step", [clingo.Number(7)])])
    assert shown(control) == [["a(1,2,-1,f(1))", "b(6,3)", "c(10)", "n", "own(9)"]]


def test_constants_that_define_each_other_are_refused():
    with pytest.raises(hither.Error):
        hither.add(new_control(), "a(n).", constants={"n": "k", "k": "n+1"})


def test_a_theory_atom_takes_a_formula_as_its_body_only_in_brackets():
    control = new_control()
    theory = "#theory t { term { }; &sum/0 : term, { <= }, term, head }. { a; b }."
    hither.add(control, f"{theory} (&sum {{ x }} <= 3) <- a | b.")
    control.ground([("base", [])])
    assert [str(atom) for atom in control.theory_atoms] == ["&sum{x}<=3"]
    with pytest.warns(hither.InputWarning, match="no connective"):
        hither.add(new_control(), f"{theory} &sum {{ x }} <= 3 <- a.")


def test_an_atom_that_is_put_in_a_head_is_warned_of_and_the_remedy_keeps_it_external(shown):
    with pytest.warns(hither.InputWarning, match="`e` in a head"):
        hither.add(new_control(), "{q}. r <- (e -> q).")
    for source in ["{q}. r <- (not not e -> q).", "#external e. {q}. r <- (e -> q)."]:
        control = new_control()
        control.add("#external e.")
        hither.add(control, source)
        control.ground([("base", [])])
        control.assign_external(clingo.Function("e"), True)
        assert shown(control) == [["e"], ["e", "q", "r"]]


def test_a_deep_term_gets_its_constants_and_new_atoms_are_hidden(shown):
    control, deep = new_control(), "f(" * 300 + "{}" + ")" * 300
    hither.add(control, f"d({deep.format('n')}). {SOME}", constants={"n": 3})
    control.ground([("base", [])])
    assert shown(control) == [[f"{name}({deep.format(3)})" for name in "dpq"]]


def test_lines_that_look_alike_hide_just_their_own_new_atoms(shown):
    rows = [
        't("aux_1(%d)") <- (a & b) | (b & c).',
        "t(f(g(h(i(%d))))) <- (a | -b) & (b | c).",
        "?[X]:(d(X) & p(X,%d) & a).",
    ]
    source = "{a; b; c}. d(1)." + " ".join(row % number for row in rows for number in range(3))
    control = new_control()
    hither.add(control, source, aux="always", comments=True, warn_heads=False)
    control.ground([("base", [])])
    assert shown(control) == sorted(map(sorted, hither.solve(source, models=0).models))
