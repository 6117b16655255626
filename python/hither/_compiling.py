"""From theories to programs."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from typing import Any, Literal

from ._asking import ask
from ._errors import Error
from ._keywords import Constants, Dialect, Negation, Sources, admit
from ._results import Translation

Step = Literal["guards", "nnf", "star", "diamond", "cnf", "minimized", "rules", "prenex"]


def translate(
    source: Sources,
    *,
    to: Literal["gringo", "dlv", "asp-core"] = "gringo",
    operator: Literal["diamond", "star"] = "diamond",
    minimize: Literal["none", "fast", "sat", "global", "exact"] = "sat",
    aux: Literal["auto", "never", "always"] = "auto",
    head_not: Literal["keep", "simulate"] | None = None,
    max_rules: int = 1_000_000,
    verify: bool = False,
    prove: bool = False,
    obligations: str | PathLike[str] | None = None,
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
    return Translation._read(ask(["translate"], ("source",), locals()))


def f2lp(source: Sources, *, minus: Literal["strong", "default"] | None = None, **options: Any) -> Translation:
    """Compiles F2LP's files.

    Args:
        minus: The negation that `-` on an atom stands for, as with F2LP's `-c` and `-d`. By default F2LP's guess.
        options: The keywords of `translate`, but for `from_` and `constants`.
    """
    admit("f2lp", options, like=translate, without=("from_", "constants"))
    if minus not in (None, "strong", "default"):
        raise Error(f"`minus` is 'strong' or 'default', not {minus!r}")
    switches = {None: [], "strong": ["-c"], "default": ["-d"]}[minus]
    return Translation._read(ask(["f2lp", *switches], ("source",), {"source": source, **options}))


def explain(source: Sources, *, step: Step | Iterable[Step] | None = None, **options: Any) -> str:
    """The derivation of each statement's rules.

    Args:
        step: The steps to show. By default all that apply.
        options: The keywords of `translate` that shape the rules, such as `minimize`.
    """
    writing = ("verify", "prove", "obligations", "comments", "no_show", "warn_heads")
    admit("explain", options, like=translate, without=writing)
    return str(ask(["explain"], ("source",), {"source": source, "step": step, **options})["text"])
