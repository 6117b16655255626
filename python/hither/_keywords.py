"""Keywords and flags, each in the other's spelling."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Literal, TypeAlias

from ._errors import Error

if TYPE_CHECKING:
    import clingo

Source: TypeAlias = str | bytes | os.PathLike[str]
Sources: TypeAlias = Source | Iterable[Source]
Atoms: TypeAlias = "str | Iterable[str | clingo.Symbol]"
Constants: TypeAlias = "Mapping[str, int | str | clingo.Symbol]"
Dialect: TypeAlias = Literal["auto", "hither", "clingo", "f2lp", "dlv", "aspif", "tptp", "spec"]
Negation: TypeAlias = Literal["x5", "n5"]

_FLAGS = {"from_": "from", "inputs": "input", "outputs": "output", "constants": "const"}
_KEYWORDS = {flag: keyword for keyword, flag in _FLAGS.items()}
_NOTIONS = ("strong", "uniform", "ordinary")
_LISTS = ("inputs", "outputs", "step")
_SWITCHES = (
    *("verify", "prove", "comments", "no_show", "no_audit", "warn_heads", "allow_scripts"),
    *("substitution", "inclusion", "strict", "complete", "ht", "tableau"),
)


def admit(name: str, options: Iterable[str], *, like: Callable[..., object], without: tuple[str, ...]) -> None:
    """Refuses, as Python would, the keywords that a function does not share with another."""
    for keyword in options:
        if keyword in without or keyword not in (like.__kwdefaults__ or {}):
            raise TypeError(f"{name}() got an unexpected keyword argument {keyword!r}")


def flag(keyword: str) -> str:
    return "--" + _FLAGS.get(keyword, keyword).replace("_", "-")


def flags(keyword: str, value: object) -> list[str]:
    """The words for a keyword that names no input. A value of the wrong type raises TypeError."""
    if keyword in _SWITCHES:
        # A string such as "no" would count as true.
        if value not in (True, False, None):
            raise TypeError(f"`{keyword}` is True or False, not {value!r}")
        return [flag(keyword)] if value else []
    if value is None:
        return []
    if keyword == "notion":
        if value not in _NOTIONS:
            raise Error(f"`notion` is 'strong', 'uniform' or 'ordinary', not {value!r}")
        return [f"--{value}"]
    if keyword == "constants":
        if not isinstance(value, Mapping):
            raise TypeError(f"`constants` is a mapping such as {{'n': 3}}, not {value!r}")
        return [f"--const={name}={own}" for name, own in value.items()]
    if keyword in _LISTS and not isinstance(value, str):
        if not isinstance(value, Iterable) or isinstance(value, bytes):
            raise TypeError(f"`{keyword}` is a string or a list, not {value!r}")
        # No inputs are not the same as the default, all.
        items = list(value) or ([] if keyword == "step" else [""])
        return [f"{flag(keyword)}={item}" for item in items]
    return [f"{flag(keyword)}={os.fspath(value) if isinstance(value, os.PathLike) else value}"]


def _as_keyword(match: re.Match[str]) -> str:
    name, value = match["name"], match["value"]
    keyword = _KEYWORDS.get(name, name.replace("-", "_"))
    if name in _NOTIONS:
        return f'`notion="{name}"`'
    if keyword in _SWITCHES:
        return f"`{keyword}=True`"
    if value is None or value.startswith("<"):
        return f"`{keyword}`"
    return f'`{keyword}=["{value}"]`' if keyword in _LISTS else f'`{keyword}="{value}"`'


def respelt(line: str) -> str:
    """A message with keywords for its flags."""
    line = re.sub(r"[`']--(?P<name>[a-z-]+)(?: (?P<value>[^`' ]+))?[`']", _as_keyword, line)
    line = re.sub(r"`-c (\w+)=([^`]+)`", r'`constants={"\1": "\2"}`', line)
    return line.replace("`-c`", "`constants`")
