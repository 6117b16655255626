"""Formulas within a clingo application."""

from __future__ import annotations

import itertools
import re
from typing import TYPE_CHECKING, Any

from ._asking import ask
from ._compiling import translate
from ._errors import Error
from ._keywords import Sources, admit, flags
from ._results import Translation

if TYPE_CHECKING:
    import clingo
    from clingo.ast import AST

_calls = itertools.count()


def _statements(translation: Translation) -> list[AST]:
    """The program, with a `#` before each new predicate and the number of this call after it.

    clingo shows no predicate that starts so, and that leaves `#show` to the application. The number keeps a later shot
    from defining an atom again, which clingo refuses.
    """
    from clingo import ast

    call, new = next(_calls), set(translation.new_predicates)

    class Renamer(ast.Transformer):
        def visit_Function(self, function: AST) -> AST:
            function = function.update(**self.visit_children(function))
            return function.update(name=f"#{function.name}_{call}") if function.name in new else function

    statements: list[AST] = []
    messages: list[str] = []
    try:
        ast.parse_string(translation.program, statements.append, logger=lambda _, message: messages.append(message))
    except RuntimeError as error:
        raise Error(f"clingo cannot read the translation: {''.join(messages).strip() or error}") from None
    # Visiting is slow, and most statements have nothing to rename.
    renamer = Renamer()
    return [renamer(own) if new and not new.isdisjoint(re.findall(r"[\w']+", str(own))) else own for own in statements]


def add(control: clingo.Control, source: Sources, *, allow_scripts: bool = False, **options: Any) -> Translation:
    """Translates a theory, and adds the program to a `clingo.Control`. Grounding it is left to the caller.

    Statements go to the part `base`, or to the one that a `#program` line before them names. The new atoms of the
    translation never show in a model, and no `#show` is added.

    >>> import clingo
    >>> control = clingo.Control()
    >>> _ = add(control, "d(1..2). all <- ![X]:(d(X) -> X > 0).")
    >>> control.ground([("base", [])])
    >>> control.solve(on_model=lambda model: print(model.contains(clingo.Function("all")))).satisfiable
    True
    True

    Args:
        source: A text or a `Path`; or a list of them, which make one theory.
        allow_scripts: Lets `control` run the scripts that the source holds. Otherwise they raise `Error`.
        options: The keywords of `translate`, but for `to` and `no_show`.
    """
    import clingo
    import clingo.ast
    import clingo.script

    admit("add", options, like=translate, without=("to", "no_show"))
    if not isinstance(control, clingo.Control):
        raise TypeError(f"`control` is a clingo.Control, not {type(control).__name__}")
    takes_scripts = bool(flags("allow_scripts", allow_scripts))
    arguments = {"source": source, "no_show": True, **options}
    translation = Translation._read(ask(["translate"], ("source",), arguments, takes_scripts=takes_scripts))
    if takes_scripts and "#script" in translation.program:
        clingo.script.enable_python()
    statements = _statements(translation)
    try:
        with clingo.ast.ProgramBuilder(control) as builder:
            for statement in statements:
                builder.add(statement)
    except RuntimeError as error:
        raise Error(f"clingo did not take the translation: {error}") from None
    return translation
