"""Answer sets, validity, and questions as QBFs."""

from __future__ import annotations

from typing import Any, Literal, overload

from ._asking import ask
from ._equivalence import equiv
from ._errors import Error
from ._keywords import Constants, Dialect, Negation, Source, Sources, admit
from ._results import Atom, Proof, Solutions, Worlds

Solver = Literal["auto", "embedded", "clingo", "dlv"]


@overload
def solve(
    source: Sources,
    *,
    models: int = 1,
    brave: str | None = None,
    skeptical: str | None = None,
    complete: bool = False,
    ht: Literal[False] = False,
    solver: Solver = "auto",
    allow_scripts: bool = False,
    max_ground: int = 5_000_000,
    from_: Dialect = "auto",
    negation: Negation = "x5",
    constants: Constants | None = None,
    timeout: float | None = None,
) -> Solutions[list[Atom]]: ...
@overload
def solve(source: Sources, *, ht: Literal[True], **options: Any) -> Solutions[Worlds]: ...
@overload
def solve(source: Sources, *, ht: bool, **options: Any) -> Solutions[Any]: ...
def solve(  # type: ignore[misc]
    source: Sources,
    *,
    models: int = 1,
    brave: str | None = None,
    skeptical: str | None = None,
    complete: bool = False,
    ht: bool = False,
    solver: Solver = "auto",
    allow_scripts: bool = False,
    max_ground: int = 5_000_000,
    from_: Dialect = "auto",
    negation: Negation = "x5",
    constants: Constants | None = None,
    timeout: float | None = None,
) -> Solutions[Any]:
    """The answer sets of a theory, or whether a formula holds in some or in all of them.

    >>> sorted(solve("a | b.", models=0).models)
    [['a'], ['b']]

    Args:
        source: A text or a `Path`; or a list of them, which make one theory.
        models: The most models, or 0 for all. With an objective, only the optimal ones count.
        brave: Does this formula hold in some answer set? The models are those in which it does.
        skeptical: Does this formula hold in every answer set? The models are those in which it fails.
        complete: Keeps the answer sets that hold `p` or `-p` for each atom.
        ht: Gives the models of here-and-there of a ground theory, each a `Worlds`.
        solver: "auto" is the embedded solver for ground input, and else clingo.
        allow_scripts: Lets clingo run the scripts that the input holds. Otherwise they raise `Error`.
        max_ground: The most statements that a ground program may have.
    """
    return Solutions._read(ask(["solve"], ("source",), locals()))


def prove(
    source: Sources,
    *,
    tableau: bool = False,
    from_: Dialect = "auto",
    negation: Negation = "x5",
    constants: Constants | None = None,
    timeout: float | None = None,
) -> Proof:
    """Whether a ground theory is valid in here-and-there.

    >>> prove("p | not p.").countermodel
    Worlds(here=[], there=['p'])

    Args:
        source: A text or a `Path`; or a list of them, which make one theory.
        tableau: Decides by the signed tableau calculus, and gives the tree.
    """
    return Proof._read(ask(["prove"], ("source",), locals()))


def qbf(
    question: Literal["consistency", "brave", "skeptical", "equiv"],
    source: Sources,
    other: Source | None = None,
    *,
    query: str | None = None,
    format: Literal["qdimacs", "qcir", "text"] = "qdimacs",
    encoding: Literal["theory", "program", "circumscription", "models", "reduction", "s", "t"] | None = None,
    **options: Any,
) -> str:
    """A quantified Boolean formula that is true just when the answer to the question is yes.

    >>> "p cnf" in qbf("equiv", "a | b.", "a :- not b. b :- not a.", notion="uniform")
    True

    Args:
        question: Is there an answer set? Does the `query` hold in some, or in all? Are `source` and `other` equivalent?
        source: The theory; or for "equiv" the left side, which is one text or file.
        other: For "equiv", the right side.
        query: For "brave" and "skeptical", the formula.
        format: The format of the result.
        encoding: One of those in the literature. By default the smallest that fits.
        options: The keywords of `equiv` that say what is compared; and `allow_scripts` and `max_ground`.
    """
    admit("qbf", options, like=equiv, without=("prove", "lemmas", "obligations"))
    if question not in ("consistency", "brave", "skeptical", "equiv"):
        raise Error(f"the question is 'consistency', 'brave', 'skeptical' or 'equiv', not {question!r}")
    if (question == "equiv") != (other is not None):
        raise Error("the question 'equiv' takes two programs, and each other question one theory")
    if (question in ("brave", "skeptical")) != (query is not None):
        raise Error("the questions 'brave' and 'skeptical' take a `query`, and the others none")
    sides = {"left": source, "right": other} if question == "equiv" else {"source": source}
    arguments = {**sides, "query": query, "format": format, "encoding": encoding, **options}
    return str(ask(["qbf", question], tuple(sides), arguments)["text"])
