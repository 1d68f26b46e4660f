#!/usr/bin/env python3
"""An interpreter with a representation of its own. It asks `mergefuzz serve` with the arguments that it is given,
reverses each intersection and merge, leaves Top and `()` out of them, and prints `<function>` for each function.

    mergefuzz diff tdos-ott --against 'python3 harness/tests/reordering.py tdos --fault beta-uncast'
"""

import json
import os
import re
import subprocess
import sys

TOKEN = re.compile(r"'.'|,,|->|/\\|\s+|\w+|.")


def split(text: str, operator: str) -> list[str]:
    """The operands of an operator, outside all brackets."""
    parts, depth = [""], 0
    for token in TOKEN.findall(text):
        depth += (token in "({") - (token in ")}")
        if depth == 0 and token == operator:
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts]


def reversed_without(parts: list[str], unit: str, operator: str) -> str:
    kept = [f"({part})" for part in reversed(parts) if part.strip("()") != unit.strip("()")]
    return f" {operator} ".join(kept) or unit


def shown_type(text: str) -> str:
    if text.startswith("forall"):
        return text
    if len(parts := split(text, "->")) > 1:
        return f"({shown_type(parts[0])}) -> {shown_type(' -> '.join(parts[1:]))}"
    if len(parts := split(text, "&")) > 1:
        return reversed_without([shown_type(part) for part in parts], "Top", "&")
    return shown_type(text[1:-1]) if text.startswith("(") else text


def shown_value(text: str) -> str:
    if text.startswith(("\\", "/\\")):
        return "<function>"
    if len(parts := split(text, ":")) > 1:
        inner = shown_value(" : ".join(parts[:-1]))
        return "<function>" if inner == "<function>" else text
    if len(parts := split(text, ",,")) > 1:
        return reversed_without([shown_value(part) for part in parts], "()", ",,")
    if len(split(text, " ")) == 1 and text.startswith("(") and text != "()":
        return shown_value(text[1:-1])
    return text


def main() -> None:
    command = [os.environ.get("MERGEFUZZ", "mergefuzz"), "serve", "--lax", *sys.argv[1:]]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1) as server:
        assert server.stdin and server.stdout
        for line in sys.stdin:
            server.stdin.write(line)
            reply = json.loads(server.stdout.readline())
            if reply["type"]:
                reply["type"] = shown_type(split(reply["type"], "and")[0])
            if reply["result"]:
                reply["result"] = shown_value(reply["result"])
            print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
