"""Reads a JSON list of programs, and writes the answer sets of each, or clingo's complaint."""

import json
import sys

import clingo


def solve(program):
    messages = []
    try:
        control = clingo.Control(["0", "--opt-mode=optN"], logger=lambda _, message: messages.append(message))
        control.add("base", [], program)
        control.ground([("base", [])])
        with control.solve(yield_=True) as models:
            return [[str(s) for s in m.symbols(shown=True)] for m in models if m.optimality_proven or not m.cost]
    except RuntimeError as error:
        return f"{error} {messages}"


json.dump([solve(program) for program in json.load(sys.stdin)], sys.stdout)
