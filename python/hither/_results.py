"""The results. They have the fields of the command line's JSON, and print as its reports do."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

if TYPE_CHECKING:
    import clingo

    from ._hither import Outcome

Json = dict[str, Any]


class Atom(str):
    """An atom or a shown term in clingo's spelling, such as `-p(1)`."""

    __slots__ = ()

    @property
    def symbol(self) -> clingo.Symbol:
        """The same as a `clingo.Symbol`."""
        import clingo

        return clingo.parse_term(self)


def atoms(texts: list[str]) -> list[Atom]:
    return [Atom(text) for text in texts]


@dataclass(frozen=True, kw_only=True)
class _Report:
    text: str = field(repr=False)
    """What the command line prints."""

    def __str__(self) -> str:
        return self.text.removesuffix("\n")


@dataclass(frozen=True, kw_only=True)
class _Answer(_Report):
    verdict: Literal["holds", "fails"]
    """There is no "unknown": that raises `Undecided`."""
    warnings: list[str]
    """The messages of the warnings."""

    @property
    def holds(self) -> bool:
        """Whether the answer is yes. The result itself is true just then."""
        return self.verdict == "holds"

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True, kw_only=True)
class Verification(_Report):
    """How many statements each kind of check covered."""

    proved: int
    """Proved strongly equivalent to their rules."""
    sampled: int
    """Checked for the instances over two constants, which is no proof."""
    unchecked: int
    given: list[str]
    """The predicates, such as `d/1`, that the check took to be settled without recursion."""


@dataclass(frozen=True, kw_only=True)
class Translation:
    """It prints as its program."""

    program: str
    """One rule a line."""
    new_predicates: list[str]
    """The names of the predicates that the program has and the source lacks."""
    verification: Verification | None
    """What `verify` or `prove` has shown."""
    warnings: list[str]
    """The messages of the warnings."""

    def __str__(self) -> str:
        return self.program.removesuffix("\n")

    @classmethod
    def _read(cls, outcome: Outcome) -> Translation:
        return cls(
            program=outcome.text,
            new_predicates=outcome.fields["new_predicates"],
            verification=outcome.fields["verification"] and Verification(**outcome.fields["verification"]),
            warnings=[warning.message for warning in outcome.warnings],
        )


@dataclass(frozen=True)
class Cost:
    """What an answer set costs at one priority."""

    priority: int
    sum: int


@dataclass(frozen=True)
class Place:
    """Where a statement stands."""

    file: str
    line: int


@dataclass(frozen=True, kw_only=True)
class Reason:
    """Why a side lacks an answer set."""

    kind: Literal["violated", "underived", "unfounded", "not_optimal"]
    text: str
    """The statement's instance, or the atoms, in words."""
    file: str | None = None
    line: int | None = None


@dataclass(frozen=True)
class Nearest:
    """The way from an answer set to one of the other side."""

    add: list[Atom]
    remove: list[Atom]


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    """With the `context` added, only one side has the `answer_set`."""

    context: str
    """Rules over the input atoms."""
    answer_set: list[Atom]
    """Its output atoms."""
    only_in: Literal["left", "right"]
    costs: list[Cost] | None
    """With optimisation, its costs that are not 0."""
    steps: int | None
    """For planning programs, the step after which the sides differ."""
    under_negation: bool
    """Whether, under `substitution`, it is the explicit negations of the sides that differ."""
    constants: dict[str, list[str]] = field(default_factory=dict)
    """For "left" and "right", the instance's constants, such as `n=3`, that hold only there. Mostly it is empty."""
    reason: Reason | None = None
    nearest: Nearest | None = None
    suspects: list[Place] = field(default_factory=list)
    """At most three statements of the right side that may be at fault, the likeliest first."""
    is_rule_missing: bool = False
    """Whether the right side seems to lack a rule."""
    instance: str | None = None
    """The file of instances that the context came from."""

    @classmethod
    def _read(cls, found: Json) -> Counterexample:
        return cls(
            context=found["context"],
            answer_set=atoms(found["answer_set"]),
            only_in=found["only_in"],
            costs=[Cost(**cost) for cost in found["costs"]] if "costs" in found else None,
            steps=found.get("steps"),
            under_negation=found.get("under_negation", False),
            constants=found.get("constants", {}),
            reason=Reason(**found["reason"]) if "reason" in found else None,
            nearest=Nearest(*map(atoms, found["nearest"].values())) if "nearest" in found else None,
            suspects=[Place(**place) for place in found["suspects"]],
            is_rule_missing=found.get("is_rule_missing", False),
            instance=found.get("instance"),
        )


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """What a search covered that was not complete."""

    values: list[str]
    """The values that the arguments of inputs ranged over."""
    inputs: list[str]
    """The same by input and argument, as in `temp({0..3}, {99..101})`."""
    idle: list[Place]
    """The statements that no input made fire."""
    cancelled: int
    """How many statements were left out because both sides have them."""

    @classmethod
    def _read(cls, found: Json) -> Coverage:
        idle = [Place(**place) for place in found["idle"]]
        return cls(values=found["values"], inputs=found["inputs"], idle=idle, cancelled=found.get("cancelled", 0))


@dataclass(frozen=True, kw_only=True)
class Interface:
    """What two encodings were compared on. A predicate is written as `arc/2`."""

    inputs: list[str]
    varied: list[str]
    """The constants that take any value."""
    outputs: list[str]
    left_out: list[str]
    """The predicates that a side derives, and that are not compared."""


@dataclass(frozen=True, kw_only=True)
class Equivalence(_Answer):
    """The outcome of `equiv` or `check`. It is true if no difference was found."""

    counterexample: Counterexample | None
    scope: Literal["all", "instances", "bound"] | None
    """How far a "yes" reaches."""
    bound: int | None
    """With that scope, the size of the domain; or without a domain, the number of steps."""
    steps: int | None
    """For a "yes" on planning programs, the last step that was compared."""
    coverage: Coverage | None
    """For a "yes" whose scope is not "all"."""
    given: list[str]
    """The predicates, such as `d/1`, that a proof took to be settled without recursion."""
    assumes: list[str] = field(default_factory=list)
    """What a "yes" rests on, such as "no overflow"."""
    method: str = ""
    """The strategy that gave the verdict, such as "smt" for the prover."""
    constants: dict[str, str | dict[str, str]] = field(default_factory=dict)
    """The values that it is about. One in which the sides differ has a "left" and a "right"."""
    audit: Literal["passed", "skipped", "overruled"] = "skipped"
    """What plain clingo had to say of it."""
    interface: Interface | None = None
    """With `encodings`, the question that was asked."""
    remarks: list[str] = field(default_factory=list)
    """Why a counterexample may answer another question than was meant."""

    @classmethod
    def _read(cls, outcome: Outcome) -> Equivalence:
        answer = outcome.fields
        return cls(
            **_shared(outcome),
            counterexample=Counterexample._read(answer["counterexample"]) if "counterexample" in answer else None,
            scope=answer.get("scope"),
            bound=answer.get("bound"),
            steps=answer.get("steps"),
            coverage=Coverage._read(answer["coverage"]) if "coverage" in answer else None,
            given=answer.get("given", []),
            assumes=answer["assumes"],
            method=answer["method"],
            constants=answer["constants"],
            audit=answer["audit"],
            interface=Interface(**answer["interface"]) if "interface" in answer else None,
            remarks=answer.get("remarks", []),
        )


@dataclass(frozen=True)
class Worlds:
    """An interpretation of here-and-there."""

    here: list[Atom]
    there: list[Atom]

    @classmethod
    def _read(cls, found: Json) -> Worlds:
        return cls(atoms(found["here"]), atoms(found["there"]))


Model = TypeVar("Model", list[Atom], Worlds)


@dataclass(frozen=True, kw_only=True)
class Solutions(_Answer, Generic[Model]):
    """The outcome of `solve`. It is true if there is a model; or with a query, if the answer to that is yes."""

    models: list[Model]
    """Each is a list of atoms, or with `ht` a `Worlds`. With a query they are its witnesses."""
    costs: list[Cost] | None = None
    """With optimisation, what each of them costs at each priority, highest first."""

    @staticmethod
    def _read(outcome: Outcome) -> Solutions[Any]:
        found = outcome.fields["models"]
        models: list[Any] = [atoms(model) if isinstance(model, list) else Worlds._read(model) for model in found]
        costs = [Cost(**cost) for cost in outcome.fields["costs"]] if "costs" in outcome.fields else None
        return Solutions(**_shared(outcome), models=models, costs=costs)


@dataclass(frozen=True, kw_only=True)
class Proof(_Answer):
    """The outcome of `prove`. It is true if the theory is valid."""

    countermodel: Worlds | None
    tableau: str | None
    """The closed tableau or its open branch, if that calculus was used."""

    @classmethod
    def _read(cls, outcome: Outcome) -> Proof:
        answer = outcome.fields
        countermodel = Worlds._read(answer["countermodel"]) if "countermodel" in answer else None
        return cls(**_shared(outcome), countermodel=countermodel, tableau=answer.get("tableau"))


def _shared(outcome: Outcome) -> Json:
    return {
        "text": outcome.text,
        "verdict": outcome.fields["verdict"],
        "warnings": [warning.message for warning in outcome.warnings],
    }
