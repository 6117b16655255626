"""Hides the new predicates of a translation from an application, without a `#show`.

clingo shows no predicate whose name starts with `#`. No text can spell such a name, so it is put into the parsed
statements. Python's own view of those takes several times as long as clingo does to read them. So each shape of
statement is searched only once, and the names are changed through clingo's C interface.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from clingo import ast
from clingo._internal import _ffi, _lib  # type: ignore[attr-defined]

_calls = itertools.count()

# The way from a statement to a node: each attribute, with the place in it if it is a list.
_Path = tuple[tuple[int, int | None], ...]


def _attribute(name: str) -> int:
    return int(getattr(_lib, f"clingo_ast_attribute_{name}"))


def _shapes(program: str, new: set[str]) -> list[str]:
    """For each line, a text that tells where it has atoms, and has a `$` for each that is new."""
    text = re.sub(r'"(?:[^"\\\n]|\\.)*"', "0", program)
    for _ in range(3):
        text = re.sub(r"\([^()\n]*\)", "^", text)
    return re.sub(r"(?<![#\w'])[\w']+", lambda word: "$" if word[0] in new else "a", text).split("\n")


def _paths(statement: ast.AST, new: set[str]) -> Iterator[_Path]:
    """The ways to the function terms that are new atoms."""
    pending: list[tuple[ast.AST, _Path, bool]] = [(statement, (), False)]
    while pending:
        node, path, is_atom = pending.pop()
        if node.ast_type == ast.ASTType.Function:
            if is_atom and node.name in new:
                yield path
            continue
        is_atom = is_atom or node.ast_type == ast.ASTType.SymbolicAtom
        for key in node.child_keys:
            child = getattr(node, key)
            children = [(None, child)] if isinstance(child, ast.AST) else enumerate(child or [])
            pending += [(inner, (*path, (_attribute(key), place)), is_atom) for place, inner in children]


def hide(statements: list[ast.AST], program: str, new: set[str]) -> None:
    """Renames the `new` predicates in the statements of a program.

    Each also gets the number of this call, so that a later shot defines no atom again, which clingo refuses.
    """
    shapes, suffix = _shapes(program, new), b"_%d" % next(_calls)
    known: dict[tuple[str, int], list[_Path]] = {}
    location, child, name = _ffi.new("clingo_location_t*"), _ffi.new("clingo_ast_t**"), _ffi.new("char const**")
    location_attribute, name_attribute = _attribute("location"), _attribute("name")
    line, number = 0, 0
    for statement in statements:
        root = statement._rep
        _lib.clingo_ast_attribute_get_location(root, location_attribute, location)
        line, number = location.begin_line, number + 1 if location.begin_line == line else 0
        shape = (shapes[line - 1], number)
        if "$" not in shape[0] or location.begin_column == location.end_column:
            line = 0
            continue
        if shape not in known:
            known[shape] = list(_paths(statement, new))
        for path in known[shape]:
            node = root
            for attribute, place in path:
                if place is None:
                    is_found = _lib.clingo_ast_attribute_get_ast(node, attribute, child)
                else:
                    is_found = _lib.clingo_ast_attribute_get_ast_at(node, attribute, place, child)
                if not is_found:
                    raise RuntimeError(f"line {line} is not built as the lines that look like it")
                # Its parent keeps it alive.
                node = child[0]
                _lib.clingo_ast_release(node)
            if not _lib.clingo_ast_attribute_get_string(node, name_attribute, name):
                raise RuntimeError(f"line {line} is not built as the lines that look like it")
            _lib.clingo_ast_attribute_set_string(node, name_attribute, b"#" + _ffi.string(name[0]) + suffix)
