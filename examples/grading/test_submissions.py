"""Compares each submission with the reference, on all instances."""

from collections.abc import Callable
from pathlib import Path

import hither
import pytest

FOLDER = Path(__file__).parent
OUTPUTS = ["guard/1"]
SECONDS = 60
SUBMISSIONS = sorted(FOLDER.glob("submissions/*.lp"))
assert SUBMISSIONS, "there is no file submissions/*.lp"


def summary(outcome: hither.Equivalence) -> str:
    found = outcome.counterexample
    if found is None:
        return "correct"
    fault = "misses" if found.only_in == "left" else "wrongly accepts"
    return f"wrong: {fault} {{{', '.join(found.answer_set)}}} on {' '.join(found.context.split())}"


@pytest.mark.parametrize("submission", SUBMISSIONS, ids=lambda path: path.stem)
def test_submission(submission: Path, grade: Callable[[str], None]) -> None:
    try:
        outcome = hither.equiv(
            FOLDER / "reference.lp",
            submission,
            instances=FOLDER / "instances.lp",
            outputs=OUTPUTS,
            strict=True,
            timeout=SECONDS,
        )
    except hither.Error as error:
        grade(f"refused: {error.message}" + (f" (line {error.line})" if error.line else ""))
        raise
    except hither.Undecided as limit:
        grade(f"to be read by hand: {limit.message}")
        raise
    grade(summary(outcome))
    if not outcome.holds:
        pytest.fail(str(outcome), pytrace=False)
