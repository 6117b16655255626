"""Formulas within a clingo application."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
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


def _parsed(program: str) -> list[AST]:
    from clingo import ast

    statements: list[AST] = []
    messages: list[str] = []
    try:
        ast.parse_string(program, statements.append, logger=lambda _, message: messages.append(message))
    except RuntimeError as error:
        raise Error(f"clingo cannot read the translation: {''.join(messages).strip() or error}") from None
    return statements


def _localised(statements: list[AST], new: set[str], constants: set[str]) -> Iterator[AST]:
    """The statements, with the `new` predicates and the `constants` kept from the rest of the application.

    A new predicate gets a `#` before it, which makes clingo hide it without any `#show`. It gets the number of this
    call after it, so that a later shot defines no atom again, which clingo refuses. A constant gives way to its value.
    """
    from clingo import ast

    call = next(_calls)
    definitions = [own for own in statements if own.ast_type == ast.ASTType.Definition and own.name in constants]
    values = {own.name: own.value for own in definitions}

    class Renamer(ast.Transformer):
        def visit_Function(self, function: AST) -> AST:
            function = function.update(**self.visit_children(function))
            return function.update(name=f"#{function.name}_{call}") if function.name in new else function

        def visit_SymbolicTerm(self, term: AST) -> AST:
            name = str(term.symbol)
            return self(values[name]) if name in values else term

    names = new | constants
    for statement in statements:
        # Visiting is slow, and most statements have nothing to rename.
        if not names or names.isdisjoint(re.findall(r"[\w']+", str(statement))):
            yield statement
        elif statement not in definitions:
            yield Renamer()(statement)


def add(control: clingo.Control, source: Sources, *, allow_scripts: bool = False, **options: Any) -> Translation:
    """Translates a theory, and adds the program to a `clingo.Control`. Grounding it is left to the caller.

    Statements go to the part `base`, or to the one that a `#program` line before them names. The new atoms of the
    translation never show in a model, and no `#show` is added.

    The rules for `r <- (e -> q)` have `e` in a head, which must not be if the application has it as an external or from an
    earlier step. So an `InputWarning` names each such atom, unless `warn_heads` is false.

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
        options: The keywords of `translate`, but for `to` and `no_show`. The `constants` hold in this source only.
    """
    import clingo
    import clingo.ast
    import clingo.script

    admit("add", options, like=translate, without=("to", "no_show"))
    if not isinstance(control, clingo.Control):
        raise TypeError(f"`control` is a clingo.Control, not {type(control).__name__}")
    takes_scripts = bool(flags("allow_scripts", allow_scripts))
    arguments = {"source": source, "no_show": True, "warn_heads": True, **options}
    translation = Translation._read(ask(["translate"], ("source",), arguments, takes_scripts=takes_scripts))
    if takes_scripts and "#script" in translation.program:
        clingo.script.enable_python()
    constants = {str(name).strip() for name in options.get("constants") or {}}
    statements = list(_localised(_parsed(translation.program), set(translation.new_predicates), constants))
    try:
        with clingo.ast.ProgramBuilder(control) as builder:
            for statement in statements:
                builder.add(statement)
    except RuntimeError as error:
        raise Error(f"clingo did not take the translation: {error}") from None
    return translation
