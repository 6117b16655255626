"""Puts a question to the extension, and raises or warns of what comes back."""

import json
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from types import FrameType
from typing import TypeVar

from . import _hither
from ._environment import solvers
from ._errors import Error, InputWarning, Undecided
from ._keywords import flag, flags, respelt
from ._results import Json

_Kind = TypeVar("_Kind", Error, Undecided, InputWarning)

# The keywords that name input, and whether each takes several.
_INPUTS = {"assume": True, "instances": True, "guide": False, "lemmas": False}


class _Inputs:
    """Gives each input the name by which a command line and the messages know it."""

    def __init__(self) -> None:
        self.texts: dict[str, bytes] = {}

    def one(self, role: str, source: object) -> str:
        if isinstance(source, os.PathLike):
            path = os.fsdecode(source)
            return os.path.join(os.curdir, path) if path.startswith("<") else path
        if not isinstance(source, str | bytes):
            raise TypeError(f"`{role}` is a str for a text or a Path for a file, not {type(source).__name__}")
        try:
            self.texts[f"<{role}>"] = source.encode() if isinstance(source, str) else source
        except UnicodeEncodeError as error:
            before = error.object[: error.start].split("\n")
            place = (f"<{role}>", len(before), len(before[-1]) + 1)
            raise Error(f"`{role}` has a lone surrogate, which is no character", place=place) from None
        return f"<{role}>"

    def several(self, role: str, sources: object) -> list[str]:
        if isinstance(sources, str | bytes) or not isinstance(sources, Iterable):
            return [self.one(role, sources)]
        names = [self.one(f"{role} {number}", source) for number, source in enumerate(sources, 1)]
        # A pattern that matches no file would otherwise ask another question in silence.
        if not names and role != "assume":
            raise Error(f"`{role}` is an empty list")
        return names


def _diagnostic(kind: type[_Kind], found: Json, inputs: _Inputs) -> _Kind:
    place = found.get("place")
    # The lines in between quote the source.
    first, *rest = found["text"].split("\n")
    lines = [respelt(first), *(respelt(line) if line.lstrip().startswith("= help:") else line for line in rest)]
    if kind is Error and place and os.path.isfile(inputs.texts.get(place[0], b"")):
        lines.append("  = note: a str is the text of a program; name a file with `pathlib.Path`")
    return kind("\n".join(lines).split(": ", 1)[-1], respelt(found["message"]), place and tuple(place))


def _stack_level() -> int:
    """The level at which a warning from this function's caller names the first frame outside the package."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level


def ask(
    command: list[str], positional: tuple[str, ...], arguments: Mapping[str, object], *, takes_scripts: bool = True
) -> Json:
    """The outcome of a command. Of the `arguments`, those that are not `positional` are its flags.

    A single positional argument is a theory, which may come in several pieces.
    """
    __tracebackhide__ = True
    inputs, words = _Inputs(), ["hither", *command]
    for keyword, value in arguments.items():
        if keyword in _INPUTS and value is not None:
            names = inputs.several(keyword, value) if _INPUTS[keyword] else [inputs.one(keyword, value)]
            words += [f"{flag(keyword)}={name}" for name in names]
        elif keyword not in positional:
            words += flags(keyword, value)
    words.append("--")
    for role in positional:
        words += inputs.several(role, arguments[role]) if len(positional) == 1 else [inputs.one(role, arguments[role])]

    try:
        encoded = [os.fsdecode(os.fsencode(word)) for word in words]
    except UnicodeEncodeError as error:
        raise Error(f"{error.object!r} has a lone surrogate, which is no character") from None
    outcome: Json = json.loads(_hither.ask(encoded, inputs.texts, solvers(), takes_scripts))
    if "usage" in outcome:
        raise Error(" ".join(respelt(outcome["usage"]).split()))
    found = [_diagnostic(InputWarning, warning, inputs) for warning in outcome.get("warnings", [])]
    for warning in found:
        warnings.warn(warning, stacklevel=_stack_level())
    if "error" in outcome:
        raise _diagnostic(Error, outcome["error"], inputs)
    if "undecided" in outcome:
        raise _diagnostic(Undecided, outcome["undecided"], inputs)
    return outcome | {"warnings": [warning.message for warning in found]}
