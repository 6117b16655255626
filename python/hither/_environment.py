"""The clingo and the Z3 that are installed with this package. They come before any on the path."""

import sys
from functools import cache
from importlib import metadata
from pathlib import Path


def _z3() -> Path | None:
    try:
        package = metadata.distribution("z3-solver")
    except metadata.PackageNotFoundError:
        return None
    listed = [Path(str(file.locate())) for file in package.files or [] if file.name in ("z3", "z3.exe")]
    # `pip install --target` puts the executable here, and records another place.
    moved = Path(str(package.locate_file("bin/z3")))
    return next((path.resolve() for path in [*listed, moved] if path.is_file()), None)


@cache
def solvers() -> tuple[Path | None, Path | None]:
    """The interpreter that has clingo, and Z3's executable."""
    # A frozen application names itself as the executable.
    is_interpreter = sys.executable and not getattr(sys, "frozen", False)
    return Path(sys.executable) if is_interpreter else None, _z3()
