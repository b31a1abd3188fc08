"""Write docs/fields/, a page for each kind of job, from the schemas. With --check, list those out of date."""

import json
import re
import sys
from collections import defaultdict
from pathlib import Path

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from hullsure.jobs._registry import KINDS

FOLDER = Path(__file__).parents[1] / "fields"
# A part is listed under the kind that holds it most directly, and of those under the first here.
PAGES = {
    "section": "sections",
    "reliability": "reliability",
    "frame": "frames",
    "route": "routes",
    "long_term": "long-term",
    "sea_state": "sea-states",
    "fatigue": "fatigue",
    "calibration": "formulas",
    "ship": "ships",
    "optimise": "design",
}
# By the end of a key, the longest first.
UNITS = {
    "mm_per_year": "mm a year", "per_year": "a year", "t_m2": "t·m²", "m_s": "m/s", "per_s": "1/s",
    "m": "m", "m3": "m³", "mm": "mm", "s": "s", "t": "t", "deg": "°", "lat": "°", "lon": "°", "mpa": "MPa",
    "knm": "kN·m", "knots": "knots", "seconds": "s", "hours": "hours", "days": "days", "weeks": "weeks",
    "years": "years", "years_at_sea": "years",
}  # fmt: skip
TYPES = {"number": "number", "integer": "whole number", "string": "text", "boolean": "true or false"}
# Pydantic leaves a bound under its own name if a validator comes between it and the number.
LOWER = {"exclusiveMinimum": ">", "gt": ">", "minimum": "≥", "ge": "≥"}
UPPER = {"exclusiveMaximum": "<", "lt": "<", "maximum": "≤", "le": "≤"}
INTRODUCTION = """# Fields of `{kind}` jobs

<!-- Written by `make docs`. Change the schemas in hullsure/jobs, and not this page. -->

[The manual](../{page}.md) says what these mean, which go together, and what happens where the default is
blank. A key with no unit is a pure number, or in [your own units](../conventions.md#units). Most lists may be
a single value.
"""


class WithEveryDefault(GenerateJsonSchema):
    def get_default_value(self, schema):
        return (
            schema["default_factory"]() if "default_factory" in schema else super().get_default_value(schema)
        )


class Reference:
    def __init__(self):
        tops, whole = models_json_schema(
            [(KINDS[kind].schema, "validation") for kind in KINDS], schema_generator=WithEveryDefault
        )
        self.parts = whole["$defs"]
        self.tops = {kind: name_in(tops[KINDS[kind].schema, "validation"]) for kind in KINDS}
        self.homes = {}
        level = [(self.tops[kind], kind) for kind in sorted(KINDS, key=list(PAGES).index)]
        while level := [
            (n, kind) for n, kind in level if n not in self.homes and self.homes.setdefault(n, kind)
        ]:
            level = [(inner, kind) for name, kind in level for inner in names_within(self.parts[name])]

    def title(self, name):
        """Parts of one name are told apart by their folders."""
        *module, own = name.split("__")
        words = re.sub(r"(?<!^)(?=[A-Z])", " ", own).capitalize()
        # What several kinds share is in a folder with no telling name.
        telling = [name for name in module[-2:] if "common" not in name]
        family = telling[0].split("_")[0].capitalize() if telling else words
        return words if family == words else f"{family} {words.lower()}"

    def link(self, name, kind):
        title, home = self.title(name), self.homes[name]
        anchor = "" if name == self.tops[home] else "#" + title.lower().replace(" ", "-")
        return f"[{title}]({f'{home}.md' * (home != kind)}{anchor})"

    def described(self, schema, kind):
        if "$ref" in schema:
            return self.link(name_in(schema), kind)
        if options := schema.get("anyOf") or schema.get("oneOf"):
            texts = (self.described(each, kind) for each in options if each.get("type") != "null")
            return " or ".join(dict.fromkeys(texts))
        if choices := [schema["const"]] if "const" in schema else schema.get("enum"):
            return ", ".join(map(written, choices))
        if items := schema.get("prefixItems"):
            return f"({'; '.join(self.described(each, kind) for each in items)})"
        if schema.get("type") == "array":
            return f"list of {self.grouped(schema.get('items', {}), kind)}"
        if schema.get("type") == "object":
            values = schema.get("additionalProperties")
            return f"by name: {self.grouped(values, kind)}" if isinstance(values, dict) else "mapping"
        return f"{TYPES.get(schema.get('type'), 'anything')} {' and '.join(bounds(schema))}".strip()

    def grouped(self, schema, kind):
        text = self.described(schema, kind)
        return f"({text})" if "anyOf" in schema or "oneOf" in schema else text

    def table(self, name, kind):
        part = self.parts[name]
        lines = [" ".join(part["description"].split()), ""] if "description" in part else []
        lines += ["| Key | Value | Unit | Default |", "|---|---|---|---|"]
        for key, field in part["properties"].items():
            unit = next(
                (unit for end, unit in UNITS.items() if f"_{key}".endswith(f"_{end}") and len(key) > 1), ""
            )
            default = "required" if key in part.get("required", ()) else written(field.get("default"))
            lines.append(f"| `{key}` | {self.described(field, kind)} | {unit} | {default} |")
        return "\n".join(lines) + "\n"

    def pages(self):
        texts = defaultdict(list)
        for name, kind in self.homes.items():
            heading = INTRODUCTION.format(kind=kind, page=PAGES[kind])
            texts[kind] += [f"## {self.title(name)}\n" if texts[kind] else heading, self.table(name, kind)]
        return {FOLDER / f"{kind}.md": "\n".join(parts) for kind, parts in texts.items()}


def name_in(reference):
    return reference["$ref"].rpartition("/")[2]


def names_within(schema):
    return re.findall(r'"#/\$defs/(\w+)"', json.dumps(schema))


def bounds(schema):
    for signs, tightest in ((LOWER, max), (UPPER, min)):
        if key := tightest((key for key in signs if key in schema), key=schema.get, default=None):
            yield f"{signs[key]} {number(schema[key])}"


def number(value):
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:g}")


def written(value):
    """A default that is a part stands for that part's own defaults."""
    if value is None or value in ([], {}) or isinstance(value, dict):
        return f"`{value['name']}`" if isinstance(value, dict) and value.get("name") else ""
    if type(value) in (int, float):
        return number(value)
    return f"`{value if isinstance(value, str) else json.dumps(value)}`"


if __name__ == "__main__":
    stale = {
        path: text
        for path, text in Reference().pages().items()
        if not path.exists() or path.read_text(encoding="utf-8") != text
    }
    if "--check" in sys.argv:
        sys.exit(f"Run `make docs` for {', '.join(path.name for path in stale)}" if stale else 0)
    FOLDER.mkdir(exist_ok=True)
    for path, text in stale.items():
        path.write_text(text, encoding="utf-8")
