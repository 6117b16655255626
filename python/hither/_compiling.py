"""From theories to programs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from . import _hither
from ._asking import Question, settings
from ._errors import Error
from ._keywords import Aux, Constants, Dialect, Folder, HeadNot, Minimize, Negation, Operator, Sources, Step, Target
from ._results import Translation


def translate(
    source: Sources,
    *,
    to: Target = "gringo",
    operator: Operator = "diamond",
    minimize: Minimize = "sat",
    aux: Aux = "auto",
    head_not: HeadNot | None = None,
    max_rules: int = 1_000_000,
    verify: bool = False,
    prove: bool = False,
    obligations: Folder | None = None,
    comments: bool = False,
    no_show: bool = False,
    warn_heads: bool = False,
    from_: Dialect = "auto",
    negation: Negation = "x5",
    constants: Constants | None = None,
    timeout: float | None = None,
) -> Translation:
    """Compiles a theory into a program that is strongly equivalent to it, apart from new atoms.

    >>> print(translate("p <- (q | r)."))
    p :- q.
    p :- r.

    Args:
        source: A text or a `Path`; or a list of them, which make one theory. Its scripts are passed on, and not run.
        to: The system that is to run the program.
        operator: The reduction that rules are read off.
        minimize: How hard to work for a small program.
        aux: When subformulas get new atoms.
        head_not: What becomes of `not p` in a head. By default it is kept for gringo, and else simulated.
        max_rules: The most rules for one statement. Beyond that, `Undecided` is raised.
        verify: Reads the program back and checks it against the source. The result has the `verification`.
        prove: Verifies, and raises `Undecided` unless every statement is proved.
        obligations: A folder for the questions that are put to the prover, as SMT-LIB.
        comments: Puts each statement, with its place, in a comment above its rules.
        no_show: Adds no `#show` lines to hide the new atoms.
        warn_heads: Warns of each atom that the rules have in a head, though the source does not derive it.
    """
    question = Question()
    outcome = _hither.translate(
        question.several("source", source),
        settings(from_=from_, negation=negation, constants=constants, timeout=timeout),
        _hither.Shaping(to=to, operator=operator, minimize=minimize, aux=aux, head_not=head_not, max_rules=max_rules),
        verify=verify,
        prove=prove,
        obligations=obligations,
        comments=comments,
        warn_heads=warn_heads,
        no_show=no_show,
    )
    return Translation._read(question.answered(outcome, translates=True))


def f2lp(
    source: Sources,
    *,
    minus: Literal["strong", "default"] | None = None,
    to: Target = "gringo",
    operator: Operator = "diamond",
    minimize: Minimize = "sat",
    aux: Aux = "auto",
    head_not: HeadNot | None = None,
    max_rules: int = 1_000_000,
    verify: bool = False,
    prove: bool = False,
    obligations: Folder | None = None,
    comments: bool = False,
    no_show: bool = False,
    warn_heads: bool = False,
    negation: Negation = "x5",
    timeout: float | None = None,
) -> Translation:
    """Compiles F2LP's files. The other keywords are those of `translate`.

    Args:
        minus: The negation that `-` on an atom stands for, as with F2LP's `-c` and `-d`. By default F2LP's guess.
    """
    if minus not in (None, "strong", "default"):
        raise Error(f"`minus` is 'strong' or 'default', not {minus!r}")
    question, minus_is_default = Question(), None if minus is None else minus == "default"
    outcome = _hither.translate(
        question.several("source", source),
        settings(from_="f2lp", minus_is_default=minus_is_default, negation=negation, timeout=timeout),
        _hither.Shaping(to=to, operator=operator, minimize=minimize, aux=aux, head_not=head_not, max_rules=max_rules),
        verify=verify,
        prove=prove,
        obligations=obligations,
        comments=comments,
        warn_heads=warn_heads,
        no_show=no_show,
    )
    return Translation._read(question.answered(outcome, translates=True))


def explain(
    source: Sources,
    *,
    step: Step | Iterable[Step] | None = None,
    to: Target = "gringo",
    operator: Operator = "diamond",
    minimize: Minimize = "sat",
    aux: Aux = "auto",
    head_not: HeadNot | None = None,
    max_rules: int = 1_000_000,
    from_: Dialect = "auto",
    negation: Negation = "x5",
    constants: Constants | None = None,
    timeout: float | None = None,
) -> str:
    """The derivation of each statement's rules. The other keywords are those of `translate`.

    Args:
        step: The steps to show. By default all that apply.
    """
    question = Question()
    outcome = _hither.explain(
        question.several("source", source),
        settings(from_=from_, negation=negation, constants=constants, timeout=timeout),
        _hither.Shaping(to=to, operator=operator, minimize=minimize, aux=aux, head_not=head_not, max_rules=max_rules),
        step=step,
    )
    return question.answered(outcome).text
