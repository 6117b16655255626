"""Writes NOTICES, which the wheel carries: the copyright and licence of each library that is compiled into it."""

import json
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# The libraries in C and C++ that a crate brings, each with its folder.
BUNDLED = {"cadical": ("CaDiCaL", "cadical"), "libmimalloc-sys": ("mimalloc", "c_src/mimalloc/v3")}
HEADING = """\
Hither's extension module has the libraries below compiled into it, beside Rust's standard library (MIT OR Apache-2.0,
copyright The Rust Project Developers). Where a library offers a choice, it is used under the MIT licence, or else under
the Apache licence 2.0. The terms of those two are in LICENSE-MIT and LICENSE-APACHE; any others follow the name.
"""


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], cwd=ROOT, check=True, capture_output=True, text=True
    ).stdout


def embedded(target: str) -> set[tuple[str, str]]:
    """The names and versions of the crates whose code is in the extension."""
    tree = cargo("tree", "-p", "hither-python", "-e", "normal,no-proc-macro", "--prefix=none", f"--target={target}")
    return {(name, version) for name, version in re.findall(r"^(\S+) v(\S+)", tree, re.M) if "hither" not in name}


def notice(title: str, folder: Path, authors: list[str]) -> str:
    files = sorted(file for file in folder.iterdir() if re.match("LICEN[CS]E|COPY|NOTICE", file.name.upper()))
    texts = {file.name: file.read_text() for file in files if file.is_file()}
    lines = [line.strip() for text in texts.values() for line in text.splitlines()]
    holders = [line for line in lines if re.match(r"Copyright (\([cC]\) |© )?(?!\[|\{|notice|[Ll]icense)", line)]
    names = [re.sub(" <.*", "", author) for author in authors] or ["its authors"]
    others = [text.strip() for name, text in texts.items() if re.search("NOTICE|UNICODE|WHATWG|BSD", name.upper())]
    if not re.search("MIT|Apache", title):
        others = [text.strip() for text in texts.values()]
    return "\n".join([title, *(dict.fromkeys(holders) or [f"Copyright {', '.join(names)}"]), *others]) + "\n"


def main() -> None:
    crates, notices = embedded("all"), [HEADING]
    for crate in json.loads(cargo("metadata", "--format-version=1"))["packages"]:
        name, folder = crate["name"], Path(crate["manifest_path"]).parent
        if (name, crate["version"]) not in crates:
            continue
        notices.append(notice(f"{name} {crate['version']}: {crate['license']}", folder, crate["authors"]))
        if name in BUNDLED:
            library, inner = BUNDLED[name]
            notices.append(notice(f"{library}, within {name}: MIT", folder / inner, []))
    (ROOT / "NOTICES").write_text("\n".join(notices))


if __name__ == "__main__":
    main()
