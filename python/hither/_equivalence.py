"""Comparing programs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, ParamSpec

from . import _hither
from ._asking import Question, settings
from ._keywords import Atoms, Constants, Costs, Dialect, Folder, Negation, Notion, Source, Sources
from ._results import Equivalence

_Keywords = ParamSpec("_Keywords")
_Loose = Callable[..., Equivalence]


def equiv(
    left: Sources,
    right: Sources | None = None,
    *,
    against: Sources | None = None,
    with_: Sources | None = None,
    since: str | None = None,
    encodings: bool = False,
    vary: str | Iterable[str] | None = None,
    notion: Notion | None = None,
    substitution: bool = False,
    inputs: Atoms | None = None,
    outputs: Atoms | None = None,
    inclusion: bool = False,
    assume: Sources | None = None,
    guide: Source | None = None,
    instances: Sources | None = None,
    max_size: int = 4,
    steps: int = 4,
    costs: Costs = "optimal",
    strict: bool = False,
    grade: bool = False,
    prove: bool = False,
    lemmas: Source | None = None,
    obligations: Folder | None = None,
    no_audit: bool = False,
    no_reason: bool = False,
    allow_scripts: bool = False,
    max_ground: int = 5_000_000,
    from_: Dialect = "auto",
    negation: Negation = "x5",
    constants: Constants | None = None,
    timeout: float | None = None,
) -> Equivalence:
    """Whether two programs or theories have the same answer sets in every context.

    A "no" has a `counterexample`, and a "yes" a `scope` that says how far it reaches.

    >>> equiv("p.", "p :- not q.", notion="uniform").counterexample.context
    'q.\\n'

    Args:
        left: A text or a `Path`, or a list of them. A file that ends in `.spec` is a specification of anthem.
        right: Likewise. `against` is another name for it.
        with_: What both sides have.
        since: A revision of git. The left side is then the files `left` as they were, and the right as they are.
        encodings: The sides are whole encodings, whose inputs and outputs are found. It implies "uniform".
        vary: Constants that take all integers as values, whatever `#const` says.
        notion: Contexts are programs, sets of facts, or empty. By default "strong"; but `assume`, `guide` and
            `instances` imply "uniform".
        substitution: The sides must be interchangeable as subformulas, also under explicit negation.
        inputs: The atoms that contexts may use, such as `["arc/2", "temp(0..60)"]`. By default all; `[]` is none.
        outputs: The atoms that are compared. By default what `#show` names on either side, else all.
        inclusion: Asks only whether each answer set of `left` is one of `right`.
        assume: A program whose constraints say which inputs are admissible.
        guide: A user guide of anthem.
        instances: A program each of whose answer sets is one set of input facts, or a list of such programs.
        max_size: Inputs given as `p/n` range over the integers below this, and the values that the programs tell apart.
        steps: Programs with `step(t)` and `check(t)` parts are compared after each step up to this one.
        costs: The optimal answer sets must agree; all answer sets and their costs must; or objectives are left out.
        strict: Raises `Undecided` for a "yes" with a warning that the question may be the wrong one.
        prove: Raises `Undecided` for a "yes" that is no proof for all domains.
        lemmas: A proof outline of anthem.
        obligations: A folder for the proof: `manifest.json`, and each obligation as SMT-LIB.
        no_audit: Does not have plain clingo replay a "no", nor try a "yes" on a few inputs.
        no_reason: Does not look for the reason of a "no", nor for suspects.
        grade: `left` is a reference, which no report quotes, and `right` a submission for clingo. It implies `strict`.
        allow_scripts: Lets clingo run the scripts that the input holds. Otherwise they raise `Error`.
        max_ground: The most statements that a ground program may have.
    """
    __tracebackhide__ = True
    question = Question()
    comparison = _hither.Comparison(
        notion=notion,
        substitution=substitution,
        inputs=inputs,
        outputs=outputs,
        inclusion=inclusion,
        assume=question.listed("assume", assume),
        guide=question.optional("guide", guide),
        instances=question.listed("instances", instances),
        max_size=max_size,
        steps=steps,
        costs=costs,
        strict=strict,
        prove=prove,
        lemmas=question.optional("lemmas", lemmas),
        obligations=obligations,
        no_audit=no_audit,
        no_reason=no_reason,
        encodings=encodings,
        vary=vary,
        grade=grade,
    )
    outcome = _hither.equiv(
        *question.sides(("left", "right"), (left, right, against), with_, since),
        settings(
            from_=from_,
            negation=negation,
            constants=constants,
            timeout=timeout,
            allow_scripts=allow_scripts,
            max_ground=max_ground,
        ),
        comparison,
    )
    return Equivalence._read(question.answered(outcome))


def check(
    source: Sources,
    program: Sources | None = None,
    *,
    against: Sources | None = None,
    with_: Sources | None = None,
    since: str | None = None,
    max_size: int = 4,
    prove: bool = False,
    obligations: Folder | None = None,
    no_audit: bool = False,
    no_reason: bool = False,
    allow_scripts: bool = False,
    max_ground: int = 5_000_000,
    from_: Dialect = "auto",
    negation: Negation = "x5",
    constants: Constants | None = None,
    timeout: float | None = None,
) -> Equivalence:
    """Whether `program` may stand in for `source` in every context. The predicates that only it has are its own.

    >>> check("p <- (q | r).", "x :- q. x :- r. p :- x.").holds
    True

    The keywords are those of `equiv`.
    """
    question = Question()
    outcome = _hither.check(
        *question.sides(("source", "program"), (source, program, against), with_, since),
        settings(
            from_=from_,
            negation=negation,
            constants=constants,
            timeout=timeout,
            allow_scripts=allow_scripts,
            max_ground=max_ground,
        ),
        _hither.Comparison(
            max_size=max_size, prove=prove, obligations=obligations, no_audit=no_audit, no_reason=no_reason
        ),
    )
    return Equivalence._read(question.answered(outcome))


def _typed_as(_: Callable[_Keywords, Equivalence]) -> Callable[[_Loose], Callable[_Keywords, Equivalence]]:
    """Has a type checker take a function's keywords to be those of another."""
    return lambda function: function


@_typed_as(equiv)
def assert_equivalent(
    left: Sources, right: Sources | None = None, *, strict: bool = True, **options: Any
) -> Equivalence:
    """Raises `AssertionError`, with the counterexample in its message, if `equiv` finds a difference.

    It takes the keywords of `equiv`, and is `strict`: a doubtful "yes" raises `Undecided`, and so passes no test.

    >>> assert_equivalent("a | b.", "a :- not b. b :- not a.", notion="uniform").scope
    'all'
    """
    __tracebackhide__ = True
    outcome = equiv(left, right, strict=strict, **options)
    if not outcome.holds:
        raise AssertionError(str(outcome))
    return outcome
