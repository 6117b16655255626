"""Hither compiles logical theories into answer set programs, and checks programs against each other.

>>> import hither
>>> hither.translate("p <- (q | r).").program
'p :- q.\\np :- r.\\n'
>>> hither.equiv("a | b.", "a :- not b. b :- not a.", notion="uniform").holds
True

A `str` is the text of a program, and a `pathlib.Path` names a file; an open file is read as one source. The
keywords are the flags of the command line, and all questions take these:

    from_       The language of the input.
    negation    The logic of explicit negation, "x5" or "n5".
    constants   Values such as `{"n": 3}`, which take the place of `#const`.
    timeout     The seconds after which the question is undecided.

Bad input raises `Error`, and a limit `Undecided`. Warnings have the category `InputWarning`.
"""

from ._compiling import explain, f2lp, translate
from ._control import add
from ._equivalence import assert_equivalent, check, equiv
from ._errors import Error, InputWarning, Undecided
from ._hither import VERSION as __version__
from ._reasoning import prove, qbf, solve
from ._results import (
    Atom,
    Cost,
    Counterexample,
    Coverage,
    Equivalence,
    Interface,
    Nearest,
    Place,
    Proof,
    Reason,
    Solutions,
    Translation,
    Verification,
    Worlds,
)

__all__ = [
    "Atom",
    "Cost",
    "Counterexample",
    "Coverage",
    "Equivalence",
    "Error",
    "InputWarning",
    "Interface",
    "Nearest",
    "Place",
    "Proof",
    "Reason",
    "Solutions",
    "Translation",
    "Undecided",
    "Verification",
    "Worlds",
    "__version__",
    "add",
    "assert_equivalent",
    "check",
    "equiv",
    "explain",
    "f2lp",
    "prove",
    "qbf",
    "solve",
    "translate",
]
