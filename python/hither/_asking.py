"""Hands sources to the extension, and raises or warns of what comes back."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import TYPE_CHECKING, TypeVar

from ._environment import solvers
from ._errors import Error, InputWarning, Undecided
from ._hither import Diagnostic, Input, Outcome, Settings
from ._keywords import Common, OpenFile, Source, Sources

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Kind = TypeVar("_Kind", Error, Undecided, InputWarning)


def settings(*, minus_is_default: bool | None = None, **keywords: Unpack[Common]) -> Settings:
    python, prover = solvers()
    return Settings(python=python, prover=prover, minus_is_default=minus_is_default, **keywords)


def _encoded(role: str, text: str | bytes) -> bytes:
    try:
        return text.encode() if isinstance(text, str) else text
    except UnicodeEncodeError as error:
        before = error.object[: error.start].split("\n")
        place = (f"<{role}>", len(before), len(before[-1]) + 1)
        raise Error(f"`{role}` has a lone surrogate, which is no character", place=place) from None


def _stack_level() -> int:
    """The level at which a warning from this function's caller names the first frame outside the package."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level


class Question:
    """The sources of one question. Messages call a text by its role, as in `<left>`."""

    def __init__(self) -> None:
        self._texts: dict[str, bytes] = {}

    def one(self, role: str, source: Source) -> Input:
        if isinstance(source, os.PathLike):
            return Input.file(os.fsdecode(source))
        if isinstance(source, str | bytes):
            self._texts[f"<{role}>"] = _encoded(role, source)
            return Input.text(f"<{role}>", self._texts[f"<{role}>"])
        if not isinstance(source, OpenFile):
            raise TypeError(f"`{role}` is a str for a text, a Path or an open file, not {type(source).__name__}")
        text, name = _encoded(role, source.read()), getattr(source, "name", None)
        return Input.text_of(name, text) if isinstance(name, str) else Input.text(f"<{role}>", text)

    def optional(self, role: str, source: Source | None) -> Input | None:
        return None if source is None else self.one(role, source)

    def listed(self, role: str, sources: Sources | None) -> list[Input]:
        return [] if sources is None else self.several(role, sources)

    def several(self, role: str, sources: Sources) -> list[Input]:
        if isinstance(sources, str | bytes | os.PathLike | OpenFile):
            return [self.one(role, sources)]
        if not isinstance(sources, Iterable):
            raise TypeError(
                f"`{role}` is a str for a text, a Path, an open file or a list, not {type(sources).__name__}"
            )
        inputs = [self.one(f"{role} {number}", source) for number, source in enumerate(sources, 1)]
        # A pattern that matches no file would otherwise ask another question in silence.
        if not inputs and role not in ("assume", "with_"):
            raise Error(f"`{role}` is an empty list")
        return inputs

    def sides(
        self,
        roles: tuple[str, str],
        sources: tuple[Sources, Sources | None, Sources | None],
        with_: Sources | None,
        since: str | None,
    ) -> tuple[Input, Input]:
        """The `sources` are the left side, the right, and the right as `against` gives it."""
        first, second, against = sources
        if [second, against, since].count(None) != 2:
            raise TypeError(f"give just one of `{roles[1]}`, `against` and `since`")
        left = Input.all(self.several(roles[0], first))
        if since is not None:
            left, right = left.at_revision(since), left
        else:
            right = Input.all(self.listed(roles[1], against if second is None else second))
        shared = self.listed("with_", with_)
        return Input.all([left, *shared]), Input.all([right, *shared])

    def _raised(self, kind: type[_Kind], found: Diagnostic) -> _Kind:
        text = found.text
        if kind is Error and found.place and os.path.isfile(self._texts.get(found.place[0], b"")):
            text += "\n  = note: a str is the text of a program; name a file with `pathlib.Path`"
        return kind(text, found.message, found.place, found.help, found.keywords)

    def answered(self, outcome: Outcome, *, translates: bool = False) -> Outcome:
        """The outcome, if it has a report. A program that fails its check is an error; a verdict, undecided."""
        __tracebackhide__ = True
        for warning in outcome.warnings:
            warnings.warn(self._raised(InputWarning, warning), stacklevel=_stack_level())
        error = outcome.error
        if error is None:
            return outcome
        if error.is_limit or (error.is_unverified and not translates):
            raise self._raised(Undecided, error)
        raise self._raised(Error, error)
