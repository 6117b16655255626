"""Asks Hither about seeded pairs, and has clingo judge each verdict. Fails if one is wrong, or too few are given."""

import argparse
import collections
import functools
import json
import multiprocessing
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import oracle
import pairs


def outcome(hither, flags, seed):
    """The seed, what became of its pair, and the details."""
    pair = pairs.pair(seed)
    environment = os.environ | ({} if pair.has_prover else {"HITHER_PROVER": "none"})
    with tempfile.TemporaryDirectory() as folder:
        for name, text in pair.files().items():
            Path(folder, name).write_text(text)
        command = [hither, *pair.arguments(), *flags]
        run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if run.returncode in (2, 3) and "fault in Hither" not in run.stderr:
        return seed, "undecided", [line for line in run.stderr.splitlines() if line.startswith("error")][-1]
    if run.returncode not in (0, 1) or not run.stdout:
        return seed, "wrong", f"status {run.returncode}\n{run.stderr}"
    report = json.loads(run.stdout)
    if report.get("audit") == "overruled":
        return seed, "wrong", f"overruled by the audit\n{run.stdout}"
    try:
        oracle.Oracle(pair, report, random.Random(seed)).judge()
    except oracle.Wrong as error:
        return seed, "wrong", f"{error}\n{run.stdout}"
    return seed, report["verdict"], report.get("scope", "")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hither", type=os.path.abspath, help="the executable")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=1000, help="the number of pairs")
    parser.add_argument("--decided", type=float, default=0.9, help="the share of the pairs that must get a verdict")
    parser.add_argument("--jobs", type=int, help="how many run at once; by default one for each core")
    parser.add_argument("--timeout", help="the seconds after which a pair counts as undecided")
    parser.add_argument("--method", help="run only the strategies of this method, and no audit")
    options = parser.parse_args()
    flags = [f"--timeout={options.timeout}"] if options.timeout else []
    if options.method:
        os.environ["HITHER_METHOD"] = options.method
        flags.append("--no-audit")
    ask = functools.partial(outcome, options.hither, flags)
    counts, details = collections.Counter(), collections.Counter()
    with multiprocessing.Pool(options.jobs) as pool:
        seeds = range(options.first, options.first + options.count)
        for seed, kind, detail in pool.imap_unordered(ask, seeds, 8):
            counts[kind] += 1
            if kind == "wrong":
                pair = pairs.pair(seed)
                print(f"=== seed {seed}, with {', '.join(pair.features)}\n{pair}\n{detail}", flush=True)
            else:
                details[f"{kind} {detail[:70]}"] += 1
    for detail, count in details.most_common(25):
        print(f"{count:6} {detail}")
    print(", ".join(f"{counts[kind]} {kind}" for kind in ("holds", "fails", "undecided", "wrong")))
    return counts["wrong"] > 0 or counts["holds"] + counts["fails"] < options.decided * options.count


if __name__ == "__main__":
    sys.exit(main())
