#!/usr/bin/env python3
"""How many of the slips that change a result does `diff` notice in an interpreter that raises no errors?

    python3 harness/tests/served_slips.py nested --sample 200 --seed 1

A slip changes a result if it does so for one of 3,000 generated terms that keep a type. One that only reorders the
parts of a result, or only makes the interpreter give up, is counted apart: the protocol allows both. The flags are
those of `mutate`, and MERGEFUZZ names the binary.
"""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

MERGEFUZZ = os.environ.get("MERGEFUZZ", "mergefuzz")
MOST_GIVEN_UP = 100
LAX = ["--lax", "--fuel", "100", "--max-nodes", "2000"]


def output(*arguments: str) -> str:
    return subprocess.run([MERGEFUZZ, *arguments], capture_output=True, text=True, check=True).stdout


def serving(file: str) -> "subprocess.Popen[str]":
    command = [MERGEFUZZ, "serve", file, *LAX]
    with Path("requests").open() as requests:
        return subprocess.Popen(command, stdin=requests, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)


def parts(result: str) -> list[str]:
    return sorted(re.findall(r"\w+|\(\)|,,", result))


def effect(file: str, results: list[str | None]) -> str:
    found, given_up = "keeps results", 0
    with serving(file) as server:
        for line, before in zip(server.stdout or [], results, strict=False):
            reply = json.loads(line)
            if not before or not reply["type"] or reply["result"] == before:
                continue
            if not reply["result"]:
                found, given_up = "gives up", given_up + 1
            elif parts(reply["result"]) == parts(before):
                found = "only reorders"
            else:
                found = "changes a result"
            if found == "changes a result" or given_up == MOST_GIVEN_UP:
                server.kill()
                break
    return found


def first_hit(calculus: str, file: str) -> str | None:
    against = " ".join([MERGEFUZZ, "serve", file, *LAX])
    command = [MERGEFUZZ, "diff", calculus, "--against", against, "--time", "10s", "--seed", "1"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as diff:
        hit = next((line for line in diff.stderr or [] if line.startswith("hit ")), None)
        diff.send_signal(signal.SIGINT)
        diff.communicate()
    return hit and hit.split(",")[0].removeprefix(f"hit {calculus} ")


def measure(calculus: str, slips: list[Any]) -> None:
    output("init", "--from", calculus)
    terms = output("gen", calculus, "--cases", "3000", "--size", "80", "--seed", "2").splitlines()
    Path("requests").write_text("".join(json.dumps({"term": term}) + "\n" for term in terms))
    file, counts = f"{calculus}.ott", Counter[str]()
    results = [json.loads(line)["result"] for line in serving(file).communicate()[0].splitlines()]
    text = Path(file).read_bytes()
    for slip in slips:
        Path(file).write_bytes(text[: slip["start"]] + slip["text"].encode() + text[slip["end"] :])
        outcome = effect(file, results)
        if outcome == "changes a result":
            hit = first_hit(calculus, file)
            outcome += ", noticed" if hit else ", unnoticed"
            print(
                f"{hit or 'UNNOTICED':28} {slip['rule']}: {slip['text'] or 'without'}  for  {slip['written']}",
                flush=True,
            )
        counts[outcome] += 1
    print(dict(counts))


def main() -> None:
    calculus, *flags = sys.argv[1:]
    slips = json.loads(output("mutate", calculus, "--cases", "1", "--jobs", "1", "--json", *flags))["slips"]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        measure(calculus, [slip for slip in slips if slip["outcome"] != "does-not-load"])


if __name__ == "__main__":
    main()
