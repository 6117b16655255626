from pathlib import Path

VERSION: str

def main(words: list[str], solvers: tuple[Path | None, Path | None]) -> int: ...
def ask(
    words: list[str], texts: dict[str, bytes], solvers: tuple[Path | None, Path | None], takes_scripts: bool
) -> str: ...
