"""What is raised, and what is warned of."""


class _Diagnostic(Exception):
    """It prints as the command line does, with the source line and a remedy."""

    message: str
    """The cause alone."""
    file: str | None
    """The file, or a name such as `<source>` for a text. None if the cause has no place."""
    line: int | None
    """Counted from 1."""
    column: int | None
    """Counted from 1."""
    help: str | None
    """What could be done about it."""
    keywords: list[str]
    """The keywords that the help speaks of."""

    def __init__(
        self,
        text: str,
        message: str | None = None,
        place: tuple[str, int, int] | None = None,
        help: str | None = None,
        keywords: list[str] | None = None,
    ) -> None:
        super().__init__(text)
        self.message, self.help, self.keywords = message or text, help, keywords or []
        self.file, self.line, self.column = place or (None, None, None)


class Error(_Diagnostic):
    """The input or a keyword is at fault, or a solver failed. `message`, `file`, `line` and `column` say more."""

    __module__ = "hither"


class Undecided(_Diagnostic):
    """A limit was reached, or a "yes" would not be what `strict` or `prove` asks for. It is no `Error`."""

    __module__ = "hither"


class InputWarning(_Diagnostic, UserWarning):
    """The input may not mean what its author thinks. It has the attributes of an `Error`."""

    __module__ = "hither"
