"""Prints a line for each submission at the end of the run."""

from collections.abc import Callable

import pytest


@pytest.fixture
def grade(request: pytest.FixtureRequest) -> Callable[[str], None]:
    """Notes a line for the table."""
    return lambda line: request.node.user_properties.append(("grade", line))


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    reports = terminalreporter.getreports("passed") + terminalreporter.getreports("failed")
    terminalreporter.section("grades")
    for line in sorted(str(value) for report in reports for key, value in report.user_properties if key == "grade"):
        terminalreporter.line(line)
