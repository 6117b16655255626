"""Formulas within a clingo application."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _hither
from ._asking import Question, settings
from ._errors import Error
from ._keywords import Aux, Constants, Dialect, Folder, HeadNot, Minimize, Negation, Operator, Sources
from ._results import Translation

if TYPE_CHECKING:
    import clingo
    from clingo.ast import AST


def _parsed(program: str) -> list[AST]:
    from clingo import ast

    statements: list[AST] = []
    messages: list[str] = []
    try:
        ast.parse_string(program, statements.append, logger=lambda _, message: messages.append(message))
    except RuntimeError as error:
        raise Error(f"clingo cannot read the translation: {''.join(messages).strip() or error}") from None
    return statements


def add(
    control: clingo.Control,
    source: Sources,
    *,
    allow_scripts: bool = False,
    operator: Operator = "diamond",
    minimize: Minimize = "sat",
    aux: Aux = "auto",
    head_not: HeadNot | None = None,
    max_rules: int = 1_000_000,
    verify: bool = False,
    prove: bool = False,
    obligations: Folder | None = None,
    comments: bool = False,
    warn_heads: bool = True,
    from_: Dialect = "auto",
    negation: Negation = "x5",
    constants: Constants | None = None,
    timeout: float | None = None,
) -> Translation:
    """Translates a theory, and adds the program to a `clingo.Control`. Grounding it is left to the caller.

    Statements go to the part `base`, or to the one that a `#program` line before them names. The new atoms of the
    translation never show in a model, and no `#show` is added.

    The rules for `r <- (e -> q)` have `e` in a head, which must not be if the application has it as an external or
    from an earlier step. So an `InputWarning` names each such atom, unless `warn_heads` is false.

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
        constants: They hold in this source only. The other keywords are those of `translate`.
    """
    import clingo
    import clingo.ast
    import clingo.script

    from ._hiding import hide

    if not isinstance(control, clingo.Control):
        raise TypeError(f"`control` is a clingo.Control, not {type(control).__name__}")
    question = Question()
    outcome = _hither.translate(
        question.several("source", source),
        settings(from_=from_, negation=negation, constants=constants, timeout=timeout, allow_scripts=allow_scripts),
        _hither.Shaping(operator=operator, minimize=minimize, aux=aux, head_not=head_not, max_rules=max_rules),
        verify=verify,
        prove=prove,
        obligations=obligations,
        comments=comments,
        warn_heads=warn_heads,
        no_show=True,
        embedded=True,
    )
    translation = Translation._read(question.answered(outcome, translates=True))
    if allow_scripts and "#script" in translation.program:
        clingo.script.enable_python()
    statements = _parsed(translation.program)
    try:
        if translation.new_predicates:
            hide(statements, translation.program, set(translation.new_predicates))
        with clingo.ast.ProgramBuilder(control) as builder:
            for statement in statements:
                builder.add(statement)
    except RuntimeError as error:
        raise Error(f"clingo did not take the translation: {error}") from None
    return translation
