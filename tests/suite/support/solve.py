"""Reads a JSON list of programs, and writes the answer sets of each, or clingo's complaint."""

import json
import sys

import clingo


def solve(program):
    messages = []
    try:
        flags = ["0", "--opt-mode=optN", *(["--eq=0"] if "% --eq=0" in program else [])]
        control = clingo.Control(flags, logger=lambda _, message: messages.append(message))
        control.add("base", [], program)
        control.ground([("base", [])])
        with control.solve(yield_=True) as models:
            return [[str(s) for s in m.symbols(shown=True)] for m in models if m.optimality_proven or not m.cost]
    except RuntimeError as error:
        return f"{error} {messages}"


json.dump([solve(program) for program in json.load(sys.stdin)], sys.stdout)
