"""Reads a JSON list of programs, each with its last step and its externals, and runs each in one `clingo.Control`.

For each it writes the answer sets after each step, for each assignment of the externals in the order of binary
numbers; or clingo's complaint.
"""

import json
import sys

import clingo


def shots(program, last, externals):
    control = clingo.Control(["0", "--warn=none"])
    control.add(program.replace("#include <incmode>.", ""))
    if last:
        control.add("check", ["t"], "#external query(t).")
    for step in map(clingo.Number, range(last + 1)):
        control.release_external(clingo.Function("query", [clingo.Number(step.number - 1)]))
        control.ground([("check", [step]), ("step", [step]) if step.number else ("base", [])])
        control.assign_external(clingo.Function("query", [step]), True)
        for assignment in range(2 ** len(externals)):
            for place, external in enumerate(externals):
                control.assign_external(clingo.parse_term(external), bool(assignment >> place & 1))
            with control.solve(yield_=True) as models:
                yield [[str(atom) for atom in model.symbols(atoms=True)] for model in models]


def outcome(job):
    try:
        return list(shots(*job))
    except RuntimeError as error:
        return str(error)


json.dump([outcome(job) for job in json.load(sys.stdin)], sys.stdout)
