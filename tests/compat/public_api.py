"""Fails if a crate has lost or changed anything that an earlier version made public.

Usage: public_api.py OLD.json NEW.json, both from `rustdoc --output-format json`.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# What a caller cannot tell apart, or what is listed as facts of its own.
IGNORED = {"id", "impls", "implementations", "items", "has_body", "expr", "is_const"}


def plain(node: Any) -> Any:
    """A part of rustdoc's tree, without parameter names and without the modules in its paths."""
    if isinstance(node, list):
        return [plain(child) for child in node]
    if not isinstance(node, dict):
        return node
    kept = {key: plain(value) for key, value in node.items() if key not in IGNORED}
    if isinstance(kept.get("path"), str):
        kept["path"] = kept["path"].rpartition("::")[2]
    if "is_c_variadic" in kept:
        kept["inputs"] = [kind for _, kind in kept["inputs"]]
    return kept


def text(node: Any) -> str:
    return json.dumps(plain(node), sort_keys=True)


class Crate:
    def __init__(self, path: str) -> None:
        tree = json.loads(Path(path).read_text())
        self.items: dict[int, Any] = {int(key): item for key, item in tree["index"].items()}
        self.root: int = tree["root"]

    def children(self, numbers: list[int | None], path: str) -> Iterator[str]:
        for number in numbers:
            if number is not None:
                yield from self.facts(number, path)

    def facts(self, number: int, parent: str, alias: str | None = None) -> Iterator[str]:
        """One line for each thing that a program may rely on, of an item and all that it holds."""
        item = self.items[number]
        [(kind, inner)] = item["inner"].items()
        path = f"{parent}::{alias or item['name']}"
        if kind == "use":
            if inner["is_glob"]:
                yield from self.children(
                    self.items[inner["id"]]["inner"]["module"]["items"], parent
                )
            else:
                yield from self.facts(inner["id"], parent, inner["name"])
        elif kind == "module":
            yield from self.children(inner["items"], path)
        elif kind == "impl":
            if inner["trait"] is None:
                yield from self.children(inner["items"], parent)
            elif inner["blanket_impl"] is None and not inner["is_negative"]:
                yield f"{parent} implements {text(inner['trait'])}"
        elif kind in ("struct", "enum", "variant"):
            yield from self.compound(path, kind, inner, "non_exhaustive" in item["attrs"])
        else:
            yield f"{path} is a {kind} {text(inner)}"
            if kind == "function" and inner["header"]["is_const"]:
                yield f"{path} is const"
            if kind == "trait":
                required = [
                    self.items[member]["name"]
                    for member in inner["items"]
                    if not self.items[member]["inner"].get("function", {}).get("has_body")
                ]
                yield f"{path} requires {sorted(required)}"
                yield from self.children(inner["items"], path)

    def compound(self, path: str, kind: str, inner: Any, is_open: bool) -> Iterator[str]:
        """The facts of a type or a variant. `is_open` says that it may gain members."""
        members: list[int | None] = inner.get("variants", [])
        if isinstance(inner.get("kind"), dict):
            [(shape, fields)] = inner["kind"].items()
            members = fields if shape == "tuple" else fields["fields"]
            is_open |= None in members if shape == "tuple" else fields["has_stripped_fields"]
        yield f"{path} is a {kind} {text([inner.get('generics'), inner.get('discriminant')])}"
        if not is_open:
            yield f"{path} has only {[self.items[m]['name'] for m in members if m is not None]}"
        yield from self.children(members + inner.get("impls", []), path)


def main() -> None:
    old, new = (set(crate.facts(crate.root, "")) for crate in map(Crate, sys.argv[1:]))
    for fact in sorted(old - new):
        print("no longer true:", fact)
    print(f"{len(old & new)} of the earlier version's {len(old)} facts hold")
    sys.exit(not old or not old <= new)


if __name__ == "__main__":
    main()
