"""Reads a JSON list of programs, and writes the optimal answer sets of each, or clingo's complaint.

Comments in a program ask for more: `% steps=N` for the answer sets after that step of the incremental mode, `% seed=N`
for one that is chosen at random, and `% costs` for all of them, each with an atom `cost(P,S)` for each sum that is
not 0.
"""

import json
import re
import sys

import clingo


def number(name, program):
    found = re.search(rf"% {name}=(\d+)", program)
    return found and int(found[1])


def ground(control, steps):
    if steps is None:
        return control.ground([("base", [])])
    control.add("check", ["t"], "#external query(t).")
    for step in map(clingo.Number, range(steps + 1)):
        control.release_external(clingo.Function("query", [clingo.Number(step.number - 1)]))
        control.ground([("check", [step]), ("step", [step]) if step.number else ("base", [])])
        # A step ends only with a call of the solver.
        if step.number < steps:
            control.solve(on_model=lambda _: False)
    control.assign_external(clingo.Function("query", [clingo.Number(steps)]), True)


def solve(program):
    messages = []
    seed, has_costs = number("seed", program), "% costs" in program
    flags = ["0"] if seed is None else ["1", f"--seed={seed}", "--sign-def=rnd", "--rand-freq=1"]
    flags += ["--opt-mode=enum" if has_costs else "--opt-mode=optN", *(["--eq=0"] if "% --eq=0" in program else [])]
    try:
        control = clingo.Control(flags, logger=lambda _, message: messages.append(message))
        control.add("base", [], program.replace("#include <incmode>.", ""))
        ground(control, number("steps", program))
        with control.solve(yield_=True) as models:
            return [
                [str(s) for s in m.symbols(shown=True)]
                + [f"cost({p},{s})" for p, s in zip(m.priority, m.cost, strict=True) if s and has_costs]
                for m in models
                if has_costs or m.optimality_proven or not m.cost
            ]
    except RuntimeError as error:
        return f"{error} {messages}"


json.dump([solve(program) for program in json.load(sys.stdin)], sys.stdout)
