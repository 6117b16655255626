"""What the wheel carries besides code."""

import importlib.metadata
import re
import subprocess
import sys
from pathlib import Path


def test_the_notices_name_each_library_that_is_embedded(root):
    (file,) = [file for file in importlib.metadata.files("hither-asp") if file.name == "NOTICES"]
    notices, lock = file.read_text(), (root / "Cargo.lock").read_text()
    assert all(words in notices for words in ["CaDiCaL", "Armin Biere", "mimalloc", "Daan Leijen"])
    locked = set(re.findall(r'name = "(.+)"\nversion = "(.+)"', lock))
    named = set(re.findall(r"^(\S+) (\d\S*): ", notices, re.MULTILINE))
    assert named <= locked, "run scripts/notices.py"
    direct = re.search(r"\[dependencies]\n(.*?)\n\n", (root / "Cargo.toml").read_text(), re.DOTALL)[1]
    assert set(re.findall(r"^[\w-]+", direct, re.MULTILINE)) <= dict(named).keys(), "run scripts/notices.py"


def test_mypy_checks_each_keyword():
    wrong = [
        'hither.translate("a.", to="smodels")',
        'hither.f2lp("a.", verfy=True)',
        'hither.explain("a.", aux=3)',
        'hither.equiv("a.", "a.", max_size="4")',
        'hither.assert_equivalent("a.", "a.", notoin="strong")',
        'hither.check("a.", "a.", timeout="1")',
        'hither.solve("a.", modles=0)',
        'hither.prove("a.", tableau=1)',
        'hither.qbf("equiv", "a.", "a.", inptus=[])',
        'hither.add(clingo.Control(), "a.", minimise="sat")',
    ]
    right = [
        'hither.solve("a.", models=0, timeout=1).models[0][0].symbol',
        'hither.assert_equivalent("", "", inputs="a")',
    ]
    Path("calls.py").write_text("\n".join(["import clingo, hither", *wrong, *right]))
    report = subprocess.run([sys.executable, "-m", "mypy", "calls.py"], capture_output=True, text=True, check=False)
    lines = {int(line) for line in re.findall(r"calls.py:(\d+): error", report.stdout)}
    assert lines == set(range(2, len(wrong) + 2)), report.stdout
