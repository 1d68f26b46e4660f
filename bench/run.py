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
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean, mean, median, quantiles
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
MERGEFUZZ = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "mergefuzz"
REDEX = ROOT / "bench" / "peers" / "redex" / "tdos.rkt"
THEIR_PROPERTIES = [f"--property={name}" for name in ("determinism", "preservation", "progress")]
EDITS = ROOT / "generators" / "tests" / "edits" / "tdos-ott.txt"
REPEATS = 21


def output(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode > 1 or not done.stdout:
        raise SystemExit(f"{command} failed:\n{done.stderr}")
    return done.stdout


def peer(*command: object) -> Any:
    return json.loads(output(*command).splitlines()[-1])


def campaign(work: Path, calculus: object, *arguments: object) -> Any:
    shutil.rmtree(work / "out", ignore_errors=True)
    return json.loads(output(MERGEFUZZ, "run", calculus, "--json", "--out", work / "out", *arguments))


def with_quartiles(ratios: list[float]) -> str:
    low, middle, high = quantiles(ratios, method="inclusive")
    return f"{middle:.2f} ({low:.2f} to {high:.2f})"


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
    rates: dict[str, list[float]] = {"tdos": [], "tdos-ott": [], "QuickCheck": []}
    for _ in range(REPEATS):
        baseline = peer(quickcheck, "check", corpus)
        rates["QuickCheck"].append(baseline["steps"] / baseline["cpu_seconds"])
        for calculus in ("tdos", "tdos-ott"):
            row = json.loads(output(MERGEFUZZ, "check", calculus, corpus, "--json", *THEIR_PROPERTIES))["calculi"][0]
            if row["steps"] != baseline["steps"]:
                raise SystemExit(f"the tools did different work: {row['steps']} and {baseline['steps']} steps")
            rates[calculus].append(row["steps"] / row["seconds"])
    redex = peer("racket", REDEX, "check", corpus)
    redex_rate = redex["steps"] / redex["cpu_seconds"]
    print(f"{row['cases']:,} terms that {name}, with {row['steps']:,} steps:\n")
    print("| Tool | Steps a second | Times QuickCheck (quartiles) | Times Redex |\n|---|--:|--:|--:|")
    for tool, own in rates.items():
        spread = with_quartiles([mine / other for mine, other in zip(own, rates["QuickCheck"], strict=True)])
        print(f"| {tool} | {median(own):,.0f} | {spread} | {median(own) / redex_rate:,.0f} |")
    print(f"| Redex | {redex_rate:,.0f} | | |\n")


def generating(work: Path) -> None:
    """Whole campaigns of five seconds. Ours is also cut to the least size limit at which its terms are as large."""

    def ours(calculus: str, size: int, budget: str) -> Any:
        return campaign(work, calculus, budget, f"--size={size}", "--seed=1", "-j1", *THEIR_PROPERTIES)["calculi"][0]

    redex = peer("racket", REDEX, "run", 5, 1)
    alike = next(
        size for size in range(8, 200) if ours("tdos-ott", size, "--cases=2000")["mean_size"] >= redex["mean_size"]
    )
    rows = {"Redex, from its typing judgment": redex | {"seconds": redex["cpu_seconds"]}}
    limits = (("tdos-ott", alike), ("tdos-ott", 200), ("polymorphic", 120), ("polymorphic", 200), ("tdos", 200))
    for calculus, size in limits:
        rows[f"`{calculus} --size {size}`"] = ours(calculus, size, "--time=5s")
    print("| Campaign | Mean size | Cases a second | Distinct ones a second |\n|---|--:|--:|--:|")
    for name, row in rows.items():
        cases, distinct = (row[key] / row["seconds"] for key in ("cases", "distinct"))
        print(f"| {name} | {row['mean_size']:.1f} | {cases:,.0f} | {distinct:,.0f} |")
    print()


def hunting_from_rules(work: Path) -> None:
    """Redex gets two seconds for each of its four generators, and its best counts."""
    shared = subprocess.run(["racket", REDEX], capture_output=True, text=True, check=False).stderr.split()
    rules = (ROOT / "engine" / "calculi" / "tdos-ott.ott").read_text()
    shutil.copy(ROOT / "engine" / "calculi" / "tdos-ott.theorems", work)
    print("| Fault | `tdos-ott`, ms | Redex, ms |\n|---|--:|--:|")
    for edit in EDITS.read_text().split("## ")[1:]:
        heading, change = edit.split("\n", 1)
        fault, (old, new) = heading.split()[0], change.split("\n=>\n")
        if fault in shared:
            (work / "tdos-ott.ott").write_text(rules.replace(old, new.removesuffix("\n")))
            flags = ("-j1", "--fail-fast", *THEIR_PROPERTIES)
            hunts = (campaign(work, work / "tdos-ott.ott", f"--seed={seed}", *flags) for seed in range(5))
            ours, theirs = (
                median(hunt["findings"][0]["seconds"] for hunt in hunts),
                peer("racket", REDEX, "hunt", fault, 2, 1),
            )
            their_time = f"{1000 * theirs['cpu_seconds']:,.0f}" if theirs["found"] else "not found"
            print(f"| `{fault}` | {1000 * ours:,.1f} | {their_time} |")
    print()


def large_calculus(operators: int) -> str:
    """So many binary operators, each with its typing rule and three steps, in about 20 lines."""
    names = [f"op{number}x" for number in range(operators)]
    each_typing = "G |- e1 : A\nG |- e2 : B\n---- :: {0}\nG |- {0} (e1, e2) : B\n\n"
    each_step = (
        "e1 --> e1'\n---- :: {0}_left\n{0} (e1, e2) --> {0} (e1', e2)\n\n"
        "value v\ne2 --> e2'\n---- :: {0}_right\n{0} (v, e2) --> {0} (v, e2')\n\n"
        "value v1\nvalue v2\n---- :: {0}_values\n{0} (v1, v2) --> v2\n\n"
    )
    grammar = "".join(f"  | {name} ( e1 , e2 ) :: :: {name}\n" for name in names)
    rules = "".join((each_typing + each_step).format(name) for name in names)
    return f"use stlc.theorems\n\ngrammar\nterm, e, v :: 'term_' ::=\n{grammar}\nrules\n\n{rules}"


def loading(work: Path) -> None:
    """The whole time of a process that reads and compiles the rules, and checks one term."""
    for name in ("stlc.ott", "stlc.theorems"):
        shutil.copy(ROOT / "engine" / "calculi" / name, work)
    for operators in (75, 750):
        text, times = large_calculus(operators), []
        (work / "large.theorems").write_text(text)
        for _ in range(5):
            start = time.perf_counter()
            output(MERGEFUZZ, "check", work / "large.theorems", "-e", "op0x (true, false)")
            times.append(time.perf_counter() - start)
        print(f"A file of {len(text.splitlines()):,} lines loads in {1000 * median(times):,.0f} ms.")
    print()


def hunting(work: Path, quickcheck: Path) -> None:
    usage = subprocess.run([quickcheck], capture_output=True, text=True, check=False).stderr
    rows = []
    print("| Fault | mergefuzz, cases | QuickCheck, cases |\n|---|--:|--:|")
    for fault in (name for name in usage.split("faults:")[1].split() if name != "none"):
        samples = []
        for seed in range(REPEATS):
            hunt = campaign(
                work, "tdos", "--fault", fault, "--seed", seed, "--jobs=1", "--fail-fast", *THEIR_PROPERTIES
            )
            ours, theirs = hunt["findings"][0], peer(quickcheck, "hunt", fault, 20, seed)
            samples.append((ours["case"] + 1, theirs["cases"]))
        rows.append([median(column) for column in zip(*samples, strict=True)])
        print(f"| `{fault}` | " + " | ".join(f"{cell:,.0f}" for cell in rows[-1]) + " |")
    means = [geometric_mean(column) for column in zip(*rows, strict=True)]
    print("| geometric mean | " + " | ".join(f"{cell:,.1f}" for cell in means) + " |\n")


def scaling(work: Path, calculus: str, cases: int) -> None:
    """Two processes that share nothing show how much of a shortfall is the machine's."""

    def seconds(jobs: int, shard: int = 0, shards: int = 1) -> float:
        flags = (f"--cases={cases}", f"--shard={shard}/{shards}", "--seed=1", f"-j{jobs}", *THEIR_PROPERTIES)
        return float(campaign(work / f"shard-{shard}", calculus, *flags)["calculi"][0]["seconds"])

    threads, processes = [], []
    with ThreadPoolExecutor(2) as pool:
        for _ in range(9):
            together, alone = seconds(2), seconds(1)
            threads.append(alone / together)
            processes.append(alone / mean(pool.map(lambda shard: seconds(1, shard, 2), (0, 1))))
    print(f"On `{calculus}`, two threads give {with_quartiles(threads)} times one, ", end="")
    print(f"and two processes {with_quartiles(processes)}.\n")


def memory(work: Path) -> None:
    for cases in (200_000, 2_000_000):
        command = [str(MERGEFUZZ), "run", "tdos", f"--cases={cases}", "--seed=1", "--jobs=2", *THEIR_PROPERTIES]
        # A child's own figure starts from this script's memory, so `time` must measure it.
        peak = work / "peak.txt"
        output("time", "--format=%M", f"--output={peak}", *command, "--out", work / f"memory-{cases}")
        print(f"Peak memory over {cases:,} cases: {int(peak.read_text()) / 1024:.1f} MB.")


def memory_over_ten_minutes(work: Path) -> None:
    command = [str(MERGEFUZZ), "run", "polymorphic", "--time=10m", "--seed=1", "--jobs=2", "--json", "--out"]
    peaks = []
    with (work / "long.json").open("w") as report:
        process = subprocess.Popen([*command, str(work / "long")], stdout=report, stderr=subprocess.DEVNULL)
        for _ in range(10):
            time.sleep(59.5)
            status = Path(f"/proc/{process.pid}/status").read_text()
            peaks.append(int(status.split("VmHWM:")[1].split()[0]) / 1024)
        process.wait()
    cases = json.loads((work / "long.json").read_text())["calculi"][0]["cases"]
    print(f"Peak memory of `polymorphic` after each minute, over {cases:,} cases: ", end="")
    print(", ".join(f"{peak:.0f}" for peak in peaks) + " MB.")


def main() -> None:
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        quickcheck = work / "quickcheck"
        output("ghc", "-O2", "-outputdir", work, "-o", quickcheck, ROOT / "bench" / "peers" / "quickcheck" / "Tdos.hs")
        for name, corpus in corpora(work, quickcheck).items():
            checking(quickcheck, name, corpus)
        generating(work)
        hunting(work, quickcheck)
        hunting_from_rules(work)
        loading(work)
        scaling(work, "tdos", 100_000)
        scaling(work, "polymorphic", 20_000)
        memory(work)
        memory_over_ten_minutes(work)


if __name__ == "__main__":
    main()
