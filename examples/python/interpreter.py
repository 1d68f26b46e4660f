"""A big-step interpreter for the `bidirectional` calculus, to test with `mergefuzz diff`.

It reads the trees of the protocol, so it has no parser. It lacks `fix`: pass `--omit fix`.
With `--bug`, a call hands over its argument without casting it to the parameter's type.
With `--wrapper-bug`, only a function that has been cast does so: it takes the input type of that cast for its own.
"""

import json
import sys
from typing import Any

Tree = Any
Scope = dict[str, Tree]
BASES = {"int": "Int", "bool": "Bool", "char": "Char"}
UNIT: Tree = ["unit"]


class IllTypedError(Exception):
    """The term has no type."""


def toplike(a: Tree) -> bool:
    match a:
        case ["and", left, right]:
            return toplike(left) and toplike(right)
        case ["arrow", _, result]:
            return toplike(result)
    return bool(a == "Top")


def subtype(a: Tree, b: Tree) -> bool:
    match a, b:
        case _, ["and", left, right]:
            return subtype(a, left) and subtype(a, right)
        case _ if toplike(b):
            return True
        case ["and", left, right], _:
            return subtype(left, b) or subtype(right, b)
        case ["arrow", a1, a2], ["arrow", b1, b2]:
            return subtype(b1, a1) and subtype(a2, b2)
    return bool(a == b)


def disjoint(a: Tree, b: Tree) -> bool:
    match a, b:
        case (["and", left, right], other) | (other, ["and", left, right]):
            return disjoint(left, other) and disjoint(right, other)
        case ["arrow", _, a2], ["arrow", _, b2]:
            return disjoint(a2, b2)
    return bool(a != b or a == "Top")


def leaves(term: Tree) -> list[Tree]:
    return leaves(term[1]) + leaves(term[2]) if term[0] == "merge" else [term]


def consistent(left: Tree, right: Tree) -> bool:
    """Whether two closed values may overlap. Variables are named by depth, so twins have equal trees."""
    if any(leaf[0] not in (*BASES, "unit", "lam") for leaf in leaves(left) + leaves(right)):
        return False
    pairs = [(v, infer(v, {}), w, infer(w, {})) for v in leaves(left) for w in leaves(right)]
    return all(disjoint(a, b) or v[:4] == w[:4] for v, a, w, b in pairs)


def check(term: Tree, wanted: Tree, scope: Scope) -> Tree:
    if not subtype(infer(term, scope), wanted):
        raise IllTypedError
    return wanted


def infer(term: Tree, scope: Scope) -> Tree:
    match term:
        case ["unit"]:
            return "Top"
        case ["int" | "bool" | "char" as base, _]:
            return BASES[base]
        case ["var", name] if name in scope:
            return scope[name]
        case ["lam", name, a, body, b]:
            return ["arrow", a, check(body, b, {**scope, name: a})]
        case ["anno", inner, a]:
            return check(inner, a, scope)
        case ["merge", left, right]:
            a, b = infer(left, scope), infer(right, scope)
            if disjoint(a, b) or consistent(left, right):
                return ["and", a, b]
        case ["app", function, argument]:
            match infer(function, scope):
                case ["arrow", a, b]:
                    check(argument, a, scope)
                    return b
                case "Top":
                    return check(argument, "Top", scope)
    raise IllTypedError


def cast(value: Tree, wanted: Tree) -> Tree:
    """A function value is ["closure", name, input, body, result, scope]."""
    if wanted[0] == "and":
        return ["merge", cast(value, wanted[1]), cast(value, wanted[2])]
    if toplike(wanted):
        return UNIT
    for leaf in leaves(value):
        if leaf[0] == "closure" and subtype(["arrow", leaf[2], leaf[4]], wanted):
            a = wanted[1] if "--wrapper-bug" in sys.argv else leaf[2]
            return ["closure", leaf[1], a, leaf[3], wanted[2], leaf[5]]
        if BASES.get(leaf[0]) == wanted:
            return leaf
    raise AssertionError(f"no part of the value has type {wanted}")


def evaluate(term: Tree, scope: Scope) -> Tree:
    match term:
        case ["var", name]:
            return scope[name]
        case ["lam", name, a, body, b]:
            return ["closure", name, a, body, b, scope]
        case ["anno", inner, a]:
            return cast(evaluate(inner, scope), a)
        case ["merge", left, right]:
            return ["merge", evaluate(left, scope), evaluate(right, scope)]
        case ["app", function, argument]:
            called, value = evaluate(function, scope), evaluate(argument, scope)
            if called == UNIT:
                return UNIT
            _, name, a, body, b, outer = called
            value = value if "--bug" in sys.argv else cast(value, a)
            return cast(evaluate(body, {**outer, name: value}), b)
    return term


def shown(value: Tree) -> Tree:
    """Any string may stand for a function, so it needs no syntax."""
    return "<function>" if any(leaf[0] == "closure" for leaf in leaves(value)) else value


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        reply = {"id": request["id"], "type": None}
        try:
            reply["type"] = infer(request["ast"], {})
            reply["result"] = shown(evaluate(request["ast"], {}))
        except IllTypedError:
            pass
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
