#!/usr/bin/env python3
"""Measures mergefuzz beside the QuickCheck and Redex baselines, and prints the figures as Markdown.

Needs ghc with QuickCheck, and racket: see peers/README.md. Runs of the tools alternate, so that
a machine whose speed drifts slows both sides of a ratio alike.
"""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
MERGEFUZZ = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "mergefuzz"
REDEX = ROOT / "bench" / "peers" / "redex" / "tdos.rkt"
THEIR_PROPERTIES = [f"--property={name}" for name in ("determinism", "preservation", "progress")]
REPEATS = 21


def output(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode > 1 or not done.stdout:
        raise SystemExit(f"{command} failed:\n{done.stderr}")
    return done.stdout


def peer(*command: object) -> Any:
    return json.loads(output(*command).splitlines()[-1])


def campaign(work: Path, *arguments: object) -> Any:
    shutil.rmtree(work / "out", ignore_errors=True)
    return json.loads(output(MERGEFUZZ, "run", "tdos", "--json", "--out", work / "out", *arguments))


def corpora(work: Path, quickcheck: Path) -> dict[str, Path]:
    """QuickCheck's terms, parted by whether they end. On a loop memoization makes our steps nearly free."""
    everything = work / "corpus.txt"
    everything.write_text(output(quickcheck, "gen", 2000, 1))
    runs = output(MERGEFUZZ, "eval", "tdos", everything, "--json", "--fuel=50", "--max-nodes=2000").splitlines()
    files = {}
    for name, outcome in (("end", "value"), ("loop", "fuel")):
        terms = zip(everything.read_text().splitlines(), map(json.loads, runs), strict=True)
        files[name] = work / f"{name}.txt"
        files[name].write_text("".join(f"{term}\n" for term, run in terms if run["outcome"] == outcome))
    return files


def checking(quickcheck: Path, name: str, corpus: Path) -> None:
    ours, theirs = [], []
    for _ in range(REPEATS):
        baseline = peer(quickcheck, "check", corpus)
        row = json.loads(output(MERGEFUZZ, "check", "tdos", corpus, "--json", *THEIR_PROPERTIES))["calculi"][0]
        if row["steps"] != baseline["steps"]:
            raise SystemExit(f"the tools did different work: {row['steps']} and {baseline['steps']} steps")
        ours.append(row["steps"] / row["seconds"])
        theirs.append(baseline["steps"] / baseline["cpu_seconds"])
    redex = peer("racket", REDEX, "check", corpus)
    redex_rate = redex["steps"] / redex["cpu_seconds"]
    ratios = sorted(mine / other for mine, other in zip(ours, theirs, strict=True))
    quartiles = f"quartiles {ratios[REPEATS // 4]:.1f} to {ratios[3 * REPEATS // 4]:.1f}"
    print(f"{row['cases']:,} terms that {name}, with {row['steps']:,} steps:\n")
    print("| Tool | Steps a second | mergefuzz is faster by |\n|---|--:|--:|")
    print(f"| mergefuzz | {median(ours):,.0f} | |")
    print(f"| QuickCheck | {median(theirs):,.0f} | {median(ratios):.1f} ({quartiles}) |")
    print(f"| Redex | {redex_rate:,.0f} | {median(ours) / redex_rate:,.0f} |\n")


def hunting(work: Path, quickcheck: Path) -> None:
    usage = subprocess.run([quickcheck], capture_output=True, text=True, check=False).stderr
    rows = []
    print("| Fault | mergefuzz, cases | QuickCheck, cases |\n|---|--:|--:|")
    for fault in (name for name in usage.split("faults:")[1].split() if name != "none"):
        samples = []
        for seed in range(REPEATS):
            hunt = campaign(work, "--fault", fault, "--seed", seed, "--jobs=1", "--fail-fast", *THEIR_PROPERTIES)
            ours, theirs = hunt["findings"][0], peer(quickcheck, "hunt", fault, 20, seed)
            samples.append((ours["case"] + 1, theirs["cases"]))
        rows.append([median(column) for column in zip(*samples, strict=True)])
        print(f"| `{fault}` | " + " | ".join(f"{cell:,.0f}" for cell in rows[-1]) + " |")
    means = [geometric_mean(column) for column in zip(*rows, strict=True)]
    print("| geometric mean | " + " | ".join(f"{cell:,.1f}" for cell in means) + " |\n")


def scaling(work: Path) -> None:
    def seconds(jobs: int) -> float:
        row = campaign(work, "--cases=200000", "--seed=1", f"--jobs={jobs}", *THEIR_PROPERTIES)["calculi"][0]
        return float(row["seconds"])

    print(f"Two threads give {median(seconds(1) / seconds(2) for _ in range(5)):.2f} times one.\n")


def memory(work: Path) -> None:
    for cases in (200_000, 2_000_000):
        command = [str(MERGEFUZZ), "run", "tdos", f"--cases={cases}", "--seed=1", "--jobs=2", *THEIR_PROPERTIES]
        # A child's own figure starts from this script's memory, so `time` must measure it.
        peak = work / "peak.txt"
        output("time", "--format=%M", f"--output={peak}", *command, "--out", work / f"memory-{cases}")
        print(f"Peak memory over {cases:,} cases: {int(peak.read_text()) / 1024:.1f} MB.")


def main() -> None:
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        quickcheck = work / "quickcheck"
        output("ghc", "-O2", "-outputdir", work, "-o", quickcheck, ROOT / "bench" / "peers" / "quickcheck" / "Tdos.hs")
        for name, corpus in corpora(work, quickcheck).items():
            checking(quickcheck, name, corpus)
        hunting(work, quickcheck)
        scaling(work)
        memory(work)


if __name__ == "__main__":
    main()
