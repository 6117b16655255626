"""Prints a line for each submission at the end of the run."""

from collections.abc import Callable

import pytest


@pytest.fixture
def grade(request: pytest.FixtureRequest) -> Callable[[str], None]:
    """Notes the result for the submission under test."""
    name = request.node.callspec.id
    return lambda result: request.node.user_properties.append(("grade", f"{name}: {result}"))


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    reports = terminalreporter.getreports("passed") + terminalreporter.getreports("failed")
    terminalreporter.section("grades")
    for line in sorted(str(value) for report in reports for key, value in report.user_properties if key == "grade"):
        terminalreporter.line(line)
