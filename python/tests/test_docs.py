"""The examples in the docs and the docstrings, the folder for grading, and the source distribution."""

import doctest
import importlib
import pkgutil
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import hither
import pytest


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_print_what_the_docs_say(root, page):
    Path("examples").symlink_to(root / "examples")
    blocks = re.findall(r"```pycon\n(.*?)```", (root / page).read_text(), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 1) == (0, True)


def test_the_examples_in_the_docstrings_hold():
    modules = [importlib.import_module(f"hither.{module.name}") for module in pkgutil.iter_modules(hither.__path__)]
    results = [doctest.testmod(module) for module in [hither, *modules]]
    assert sum(result.failed for result in results) == 0 and sum(result.attempted for result in results) > 10


def test_a_copy_of_the_grading_folder_grades_each_submission(root):
    shutil.copytree(root / "examples/grading", "copy")
    shutil.copy("copy/submissions/counting.lp", "copy/submissions/Müller.TXT")
    Path("copy/submissions/linked.lp").symlink_to("../reference.lp")
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "--tb=no"], cwd="copy", capture_output=True, text=True, check=False
    )
    grades = dict(
        re.findall(r"^(\w+)\.\w+: (correct|wrong: misses|wrong: wrongly accepts|refused)", run.stdout, re.MULTILINE)
    )
    assert grades == {
        "Müller": "correct",
        "counting": "correct",
        "linked": "refused",
        "even_loop": "correct",
        "one_way": "wrong: misses",
        "over_budget": "wrong: wrongly accepts",
        "scripted": "refused",
        "unsafe": "refused",
    }, run.stdout
    assert "5 failed, 3 passed" in run.stdout


def test_the_source_distribution_has_all_that_the_build_reads(root):
    (archive,) = root.glob("target/wheels/*.tar.gz")
    with tarfile.open(archive) as packed:
        names = {name.split("/", 1)[-1] for name in packed.getnames()}
    patterns = ["src/**/*.rs", "grammar/*", "build.rs", "Cargo.*", "python/src/*", "python/hither/*.*", "LICENSE-*"]
    needed = {
        str(path.relative_to(root)) for pattern in patterns for path in root.glob(pattern) if path.suffix != ".so"
    }
    assert needed - names == set()
