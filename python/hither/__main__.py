"""The `hither` command."""

import signal
import sys

from . import _hither
from ._environment import solvers


def main() -> int:
    # Python's handler would run only once the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    name = "hither" if sys.argv[0].endswith("__main__.py") else sys.argv[0]
    return _hither.main([name, *sys.argv[1:]], *solvers())


if __name__ == "__main__":
    sys.exit(main())
