from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, final

from ._keywords import (
    Atoms,
    Aux,
    Constants,
    Costs,
    Dialect,
    Encoding,
    Format,
    HeadNot,
    Minimize,
    Negation,
    Notion,
    Operator,
    Solver,
    Step,
    Target,
)

__all__ = [
    "VERSION",
    "Comparison",
    "Diagnostic",
    "Input",
    "Outcome",
    "Settings",
    "Shaping",
    "check",
    "equiv",
    "explain",
    "main",
    "prove",
    "qbf",
    "qbf_equiv",
    "solve",
    "translate",
]

VERSION: str

@final
class Input:
    @staticmethod
    def file(path: str | PathLike[str]) -> Input: ...
    @staticmethod
    def text(name: str, text: bytes) -> Input: ...
    @staticmethod
    def text_of(path: str | PathLike[str], text: bytes) -> Input: ...
    @staticmethod
    def all(parts: Sequence[Input]) -> Input: ...
    def at_revision(self, revision: str) -> Input: ...

@final
class Settings:
    def __new__(
        cls,
        *,
        python: Path | None,
        prover: Path | None,
        from_: Dialect | None = None,
        negation: Negation | None = None,
        constants: Constants | None = None,
        timeout: float | None = None,
        allow_scripts: bool | None = None,
        max_ground: int | None = None,
        minus_is_default: bool | None = None,
    ) -> Settings: ...

@final
class Shaping:
    def __new__(
        cls,
        *,
        to: Target | None = None,
        operator: Operator | None = None,
        minimize: Minimize | None = None,
        aux: Aux | None = None,
        head_not: HeadNot | None = None,
        max_rules: int | None = None,
    ) -> Shaping: ...

@final
class Comparison:
    def __new__(
        cls,
        *,
        notion: Notion | None = None,
        substitution: bool | None = None,
        inputs: Atoms | None = None,
        outputs: Atoms | None = None,
        inclusion: bool | None = None,
        assume: Sequence[Input] | None = None,
        guide: Input | None = None,
        instances: Sequence[Input] | None = None,
        max_size: int | None = None,
        steps: int | None = None,
        costs: Costs | None = None,
        strict: bool | None = None,
        prove: bool | None = None,
        lemmas: Input | None = None,
        obligations: str | PathLike[str] | None = None,
        no_audit: bool | None = None,
        no_reason: bool | None = None,
        grade: bool | None = None,
        encodings: bool | None = None,
        vary: str | Iterable[str] | None = None,
    ) -> Comparison: ...

@final
class Diagnostic:
    @property
    def text(self) -> str: ...
    @property
    def message(self) -> str: ...
    @property
    def help(self) -> str | None: ...
    @property
    def keywords(self) -> list[str]: ...
    @property
    def place(self) -> tuple[str, int, int] | None: ...
    @property
    def is_limit(self) -> bool: ...
    @property
    def is_unverified(self) -> bool: ...

@final
class Outcome:
    @property
    def text(self) -> str: ...
    @property
    def fields(self) -> dict[str, Any]: ...
    @property
    def warnings(self) -> list[Diagnostic]: ...
    @property
    def error(self) -> Diagnostic | None: ...

def main(words: Sequence[str], python: Path | None, prover: Path | None) -> int: ...
def translate(
    sources: Sequence[Input],
    settings: Settings,
    shaping: Shaping,
    *,
    verify: bool | None = None,
    prove: bool | None = None,
    obligations: str | PathLike[str] | None = None,
    comments: bool | None = None,
    no_show: bool | None = None,
    warn_heads: bool | None = None,
    embedded: bool = False,
) -> Outcome: ...
def explain(
    sources: Sequence[Input], settings: Settings, shaping: Shaping, *, step: Step | Iterable[Step] | None
) -> Outcome: ...
def equiv(left: Input, right: Input, settings: Settings, comparison: Comparison) -> Outcome: ...
def check(source: Input, program: Input, settings: Settings, comparison: Comparison) -> Outcome: ...
def solve(
    sources: Sequence[Input],
    settings: Settings,
    *,
    models: int,
    brave: str | None,
    skeptical: str | None,
    complete: bool,
    ht: bool,
    solver: Solver,
) -> Outcome: ...
def prove(sources: Sequence[Input], settings: Settings, *, tableau: bool) -> Outcome: ...
def qbf(
    sources: Sequence[Input],
    settings: Settings,
    *,
    brave: str | None,
    skeptical: str | None,
    format: Format,
    encoding: Encoding | None,
) -> Outcome: ...
def qbf_equiv(
    left: Input, right: Input, settings: Settings, comparison: Comparison, *, format: Format, encoding: Encoding | None
) -> Outcome: ...
