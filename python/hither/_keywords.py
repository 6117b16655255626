"""The types of the keywords."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Literal, Protocol, TypeAlias, TypedDict, runtime_checkable

if TYPE_CHECKING:
    import clingo


@runtime_checkable
class OpenFile(Protocol):
    def read(self) -> str | bytes: ...


Source: TypeAlias = str | bytes | os.PathLike[str] | OpenFile
Sources: TypeAlias = Source | Iterable[Source]
Folder: TypeAlias = str | os.PathLike[str]
Atoms: TypeAlias = "str | Iterable[str | clingo.Symbol]"
Constants: TypeAlias = "Mapping[str, int | str | clingo.Symbol]"

Aux: TypeAlias = Literal["auto", "never", "always"]
Costs: TypeAlias = Literal["optimal", "equal", "ignore"]
Dialect: TypeAlias = Literal["auto", "hither", "clingo", "f2lp", "dlv", "aspif", "tptp", "spec"]
Encoding: TypeAlias = Literal["theory", "program", "circumscription", "models", "reduction", "s", "t"]
Format: TypeAlias = Literal["qdimacs", "qcir", "text"]
HeadNot: TypeAlias = Literal["keep", "simulate"]
Minimize: TypeAlias = Literal["none", "fast", "sat", "global", "exact"]
Negation: TypeAlias = Literal["x5", "n5"]
Notion: TypeAlias = Literal["strong", "uniform", "ordinary"]
Operator: TypeAlias = Literal["diamond", "star"]
Solver: TypeAlias = Literal["auto", "embedded", "clingo", "dlv"]
Step: TypeAlias = Literal["guards", "nnf", "star", "diamond", "cnf", "minimized", "rules", "prenex"]
Target: TypeAlias = Literal["gringo", "dlv", "asp-core"]


class Common(TypedDict, total=False):
    """The keywords of each question that may need clingo."""

    from_: Dialect
    negation: Negation
    constants: "Constants | None"
    timeout: float | None
    allow_scripts: bool
    max_ground: int


class Solving(Common, total=False):
    models: int
    brave: str | None
    skeptical: str | None
    complete: bool
    solver: Solver
