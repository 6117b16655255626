"""Compares each submission with the reference, on all instances."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import hither
import pytest

FOLDER = Path(__file__).parent
SECONDS = 60
SUBMISSIONS = sorted(path for path in (FOLDER / "submissions").rglob("*") if not path.is_dir() or path.is_symlink())
assert SUBMISSIONS, "there is no file in submissions/"


def name(submission: Path) -> str:
    """As it is spelt, unless that would disturb the table."""
    text = submission.relative_to(FOLDER / "submissions").as_posix()
    return text if text.isprintable() else ascii(text)


def compare(submission: Path) -> hither.Equivalence:
    return hither.equiv(
        FOLDER / "reference.lp", submission, instances=FOLDER / "instances.lp", grade=True, timeout=SECONDS
    )


@pytest.fixture(scope="session")
def outcomes(request: pytest.FixtureRequest) -> Iterator[dict[Path, Future[hither.Equivalence]]]:
    """Starts on all the selected submissions, one on each core."""
    calls = [item.callspec for item in request.session.items if hasattr(item, "callspec")]
    selected = [call.params["submission"] for call in calls if "submission" in call.params]
    pool = ThreadPoolExecutor(os.cpu_count())
    yield {path: pool.submit(compare, path) for path in selected if not path.is_symlink()}
    pool.shutdown(cancel_futures=True)


def summary(outcome: hither.Equivalence) -> str:
    found = outcome.counterexample
    if found is None:
        return "correct"
    fault = "misses" if found.only_in == "left" else "wrongly accepts"
    place = f" (see line {found.suspects[0].line})" if found.suspects else ""
    return f"wrong: {fault} {{{', '.join(found.answer_set)}}} on {' '.join(found.context.split())}{place}"


@pytest.mark.parametrize("submission", SUBMISSIONS, ids=name)
def test_submission(
    submission: Path, outcomes: dict[Path, Future[hither.Equivalence]], grade: Callable[[str], None]
) -> None:
    if submission.is_symlink():
        grade(f"{name(submission)}: refused: it is a link to another file")
        pytest.fail("a submission may be no link", pytrace=False)
    try:
        outcome = outcomes[submission].result()
    except hither.Error as error:
        grade(f"{name(submission)}: refused: {error.message}" + (f" (line {error.line})" if error.line else ""))
        raise
    except hither.Undecided as limit:
        grade(f"{name(submission)}: to be read by hand: {limit.message}")
        raise
    grade(f"{name(submission)}: {summary(outcome)}")
    if not outcome.holds:
        pytest.fail(str(outcome), pytrace=False)
