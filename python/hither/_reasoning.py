"""Answer sets, validity, and questions as QBFs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _hither
from ._asking import Question, settings
from ._errors import Error
from ._keywords import (
    Atoms,
    Constants,
    Costs,
    Dialect,
    Encoding,
    Format,
    Negation,
    Notion,
    Solver,
    Solving,
    Source,
    Sources,
)
from ._results import Atom, Proof, Solutions, Worlds

if TYPE_CHECKING:
    from typing_extensions import Unpack


@overload
def solve(source: Sources, *, ht: Literal[False] = False, **keywords: Unpack[Solving]) -> Solutions[list[Atom]]: ...
@overload
def solve(source: Sources, *, ht: Literal[True], **keywords: Unpack[Solving]) -> Solutions[Worlds]: ...
@overload
def solve(source: Sources, *, ht: bool, **keywords: Unpack[Solving]) -> Solutions[Any]: ...
def solve(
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
    question = Question()
    outcome = _hither.solve(
        question.several("source", source),
        settings(
            from_=from_,
            negation=negation,
            constants=constants,
            timeout=timeout,
            allow_scripts=allow_scripts,
            max_ground=max_ground,
        ),
        models=models,
        brave=brave,
        skeptical=skeptical,
        complete=complete,
        ht=ht,
        solver=solver,
    )
    return Solutions._read(question.answered(outcome))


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
    question = Question()
    outcome = _hither.prove(
        question.several("source", source),
        settings(from_=from_, negation=negation, constants=constants, timeout=timeout),
        tableau=tableau,
    )
    return Proof._read(question.answered(outcome))


def qbf(
    question: Literal["consistency", "brave", "skeptical", "equiv"],
    source: Sources,
    other: Sources | None = None,
    *,
    against: Sources | None = None,
    with_: Sources | None = None,
    since: str | None = None,
    encodings: bool = False,
    vary: str | Iterable[str] | None = None,
    query: str | None = None,
    format: Format = "qdimacs",
    encoding: Encoding | None = None,
    notion: Notion | None = None,
    substitution: bool = False,
    inputs: Atoms | None = None,
    outputs: Atoms | None = None,
    inclusion: bool = False,
    assume: Sources | None = None,
    guide: Source | None = None,
    instances: Sources | None = None,
    max_size: int | None = None,
    steps: int | None = None,
    costs: Costs | None = None,
    strict: bool = False,
    allow_scripts: bool = False,
    max_ground: int = 5_000_000,
    from_: Dialect = "auto",
    negation: Negation = "x5",
    constants: Constants | None = None,
    timeout: float | None = None,
) -> str:
    """A quantified Boolean formula that is true just when the answer to the question is yes.

    >>> "p cnf" in qbf("equiv", "a | b.", "a :- not b. b :- not a.", notion="uniform")
    True

    Args:
        question: Is there an answer set? Does the `query` hold in some, or in all? Are `source` and `other` equivalent?
        source: The theory; or for "equiv" the left side.
        other: For "equiv", the right side.
        query: For "brave" and "skeptical", the formula.
        format: The format of the result.
        encoding: One of those in the literature. By default the smallest that fits.
        notion: This and the later keywords are those of `equiv`.
    """
    if question not in ("consistency", "brave", "skeptical", "equiv"):
        raise Error(f"the question is 'consistency', 'brave', 'skeptical' or 'equiv', not {question!r}")
    if (question == "equiv") == (other is None and against is None and since is None):
        raise Error("the question 'equiv' takes two programs, and each other question one theory")
    if (question in ("brave", "skeptical")) != (query is not None):
        raise Error("the questions 'brave' and 'skeptical' take a `query`, and the others none")
    asked, common = (
        Question(),
        settings(
            from_=from_,
            negation=negation,
            constants=constants,
            timeout=timeout,
            allow_scripts=allow_scripts,
            max_ground=max_ground,
        ),
    )
    if question != "equiv":
        chosen = [notion, inputs, outputs, assume, guide, instances, max_size, steps, costs, with_, vary]
        if substitution or inclusion or strict or encodings or any(value is not None for value in chosen):
            raise Error("only the question 'equiv' takes the keywords that say what is compared")
        brave, skeptical = (query, None) if question == "brave" else (None, query)
        outcome = _hither.qbf(
            asked.several("source", source), common, brave=brave, skeptical=skeptical, format=format, encoding=encoding
        )
    else:
        comparison = _hither.Comparison(
            notion=notion,
            substitution=substitution,
            inputs=inputs,
            outputs=outputs,
            inclusion=inclusion,
            assume=asked.listed("assume", assume),
            guide=asked.optional("guide", guide),
            instances=asked.listed("instances", instances),
            max_size=max_size,
            steps=steps,
            costs=costs,
            strict=strict,
            encodings=encodings,
            vary=vary,
        )
        sides = asked.sides(("left", "right"), (source, other, against), with_, since)
        outcome = _hither.qbf_equiv(*sides, common, comparison, format=format, encoding=encoding)
    return asked.answered(outcome).text
