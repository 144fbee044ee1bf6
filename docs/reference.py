"""Writes reference/keys.md from the JSON Schemas."""

import json
import re
from pathlib import Path

from quakesweep.config import json_schema

DOCS = Path(__file__).parent
FILES = "study", "building", "devices", "profile"
OPENING = """\
# File reference

Every key of a [study](#study-file), a [building](#building-file), a file of [devices](#devices-file) and a Slurm
[profile](#profile-file). `make reference` writes this page from the [schemas for editors](commands.md#editors).

A block is listed once, under the keys that first lead to it and its `kind`. A quantity carries its
[unit](buildings.md#units), and a number may be in %. "Name: ..." is a block whose keys you choose. A key with nothing
under Default may be left out. Some keys need or exclude others: each block's page says which.
"""
# Where the manual explains a block and those inside it, unless the page has a heading for their own kind or key.
PAGES = {
    "study-file": "study.md",
    "variants": "retrofits.md",
    "variants.isolation.dampers": "retrofits.md#dampers-in-the-layer",
    "variants.braces.design": "../how-to/design.md#braces",
    "variants.isolation.design": "design/isolation.md#the-layer",
    "parameters": "../how-to/sweeps.md",
    "sweeps": "../how-to/sweeps.md",
    "uncertainty": "../how-to/sweeps.md#uncertainty",
    "uncertainty.parameters": "../how-to/sweeps.md#uncertainty",
    "motions": "../how-to/motions.md",
    "motions.files": "../how-to/motions.md#sources",
    "motions.synthetic": "../how-to/motions.md#sources",
    "intensity": "study.md",
    "procedure": "study.md",
    "limit_states": "study.md#limit-states",
    "demolition": "study.md",
    "hazard": "../how-to/risk.md",
    "costs": "../how-to/risk.md",
    "p695": "../how-to/risk.md#fema-p695",
    "optimise": "../how-to/optimise.md",
    "analyses": "analyses.md",
    "checks": "checks.md",
    "solver": "study.md",
    "audit": "../theory/audit.md",
    "report": "report.md",
    "building-file": "buildings.md",
    "stick": "buildings.md#every-building",
    "damping": "buildings.md#every-building",
    "frame": "buildings.md",
    "frame.storeys": "buildings.md#every-building",
    "frame.nodes": "buildings.md#nodes-members-and-springs",
    "frame.members": "buildings.md#nodes-members-and-springs",
    "frame.springs": "buildings.md#nodes-members-and-springs",
    "opensees": "../how-to/opensees.md#the-building-file",
    "law": "laws.md",
    "hinge": "laws.md#hinges",
    "spectrum": "spectra.md",
    "devices-file": "../how-to/design.md",
    "devices": "../how-to/design.md",
    "devices.anchor_bolts": "design/steel.md",
    "devices.buckling_brace": "design/steel.md",
    "devices.strut": "design/steel.md",
    "devices.braced_bay": "design/braces.md",
    "devices.brb": "design/braces.md",
    "devices.sma_brace": "design/braces.md",
    "devices.elastomeric_isolation": "design/isolation.md#the-layer",
    "devices.elastomeric_isolation.limits": "design/isolation.md#the-layer",
    "devices.concrete_section": "design/sections.md",
    "devices.rocking_wall": "design/sections.md",
    "profile-file": "../how-to/clusters.md#profiles",
}
SECTIONS = {  # by the first word of a block's name; all others are the study's
    "Studies": (),
    "Buildings": ("building-file", "stick", "frame", "opensees", "damping"),
    "Laws and hinges": ("law", "hinge"),
    "Spectra": ("spectrum",),
    "Designs": ("devices-file", "devices"),
    "Slurm profiles": ("profile-file",),
}


def anchor(heading):
    """As GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def headings(page):
    return re.findall(r"^#+ (.+)", (DOCS / page).read_text(encoding="utf-8"), re.MULTILINE)


def explained_in(name):
    words = name.split(".")
    depth = max(depth for depth in range(len(words) + 1) if not depth or ".".join(words[:depth]) in PAGES)
    link = PAGES[".".join(words[:depth])]
    page = link.partition("#")[0]
    for word in reversed(words[depth if "#" in link else depth - 1 :]):
        for heading in headings(page):
            if (heading.startswith("`") and f"`{word}`" in heading) or heading.lower() == word:
                return f"[{page}]({page}#{anchor(heading)})"
    return f"[{page}]({link})"


def titled(name):
    return name.replace("-", " ") if name.endswith("-file") else name


def named(reference):
    return reference["$ref"].rpartition("/")[2]


def linked(name, label=None):
    return f"[{label or name}](#{anchor(titled(name))})"


def in_words(schema, inner=False):
    if "$ref" in schema:
        return linked(named(schema))
    if "title" in schema:
        return schema["title"]
    if "enum" in schema:
        return ", ".join(f"`{choice}`" for choice in schema["enum"])
    if choices := schema.get("anyOf") or schema.get("allOf"):
        words = [in_words(each) for each in choices if each != {"type": "null"}]
        return f"({'; or '.join(words)})" if inner and len(words) > 1 else "; or ".join(words)
    if isinstance(items := schema.get("items"), list):
        if len(items) == 2 and items[0] == items[1] and " " in in_words(items[0]):
            return f"list of two: {in_words(items[0], True)}"
        return f"\\[{', '.join(in_words(each, True) for each in items)}\\]"
    if items is not None:
        least = f"{schema['minItems']} or more: " if schema.get("minItems", 0) > 1 else ""
        return f"list of {least}{in_words(items, True)}"
    return f"name: {in_words(schema['additionalProperties'], True)}" if schema else "anything"


def default_of(key, block):
    schema = block["properties"][key]
    if key in block["required"]:
        return "**required**"
    if "default" not in schema:
        return schema.get("$comment", "")
    value = schema["default"]
    return f"`{value:.6g}`" if isinstance(value, float) else re.sub(r'"([\w ./-]+)"', r"\1", f"`{json.dumps(value)}`")


def rows_of(block):
    keys = sorted((key for key in block["properties"] if key != "kind"), key=lambda key: key not in block["required"])
    return {key: f"{in_words(block['properties'][key])} | {default_of(key, block)}" for key in keys}


def common_rows(family, blocks):
    """What all the kinds that are listed under a block have alike."""
    members = [named(case["then"]) for case in blocks.get(family, {}).get("allOf", ())]
    if not members or not all(member.startswith(f"{family}.") for member in members):
        return {}
    first, *others = (rows_of(blocks[member]) for member in members)
    return {key: row for key, row in first.items() if all(other.get(key) == row for other in others)}


def table(rows):
    alike = {}
    for key, row in rows.items():
        alike.setdefault(row, []).append(f"`{key}`")
    lines = "".join(f"| {', '.join(keys)} | {row} |\n" for row, keys in alike.items())
    return lines and f"\n| Key | Value | Default |\n|---|---|---|\n{lines}"


def section(name, blocks):
    block, family = blocks[name], name.rpartition(".")[0]
    lead = f"### {titled(name)}\n\nSee {explained_in(name)}."
    if "allOf" in block:
        cases = [(case["if"]["properties"]["kind"]["enum"], named(case["then"])) for case in block["allOf"]]
        links = ", ".join(linked(member, f"`{kind}`") for kinds, member in cases for kind in kinds)
        common = table(common_rows(name, blocks))
        return f"{lead} Its `kind` is one of {links}.{common and ' Every kind has these keys.'}\n{common}"
    if kind := block["properties"].get("kind"):
        lead += f" `kind`: {in_words(kind).replace(', ', ' or ')}."
    if common := common_rows(family, blocks):
        lead += f" It also has the keys of {linked(family)}."
    return f"{lead}\n{table({key: row for key, row in rows_of(block).items() if key not in common})}"


def text(files):
    blocks = {name: block for file in FILES for name, block in files[file]["definitions"].items()}
    parts = {title: [] for title in SECTIONS}
    for name in sorted(blocks, key=lambda name: (not name.endswith("-file"), name.split("."))):
        title = next((title for title, firsts in SECTIONS.items() if name.split(".")[0] in firsts), "Studies")
        parts[title].append(section(name, blocks))
    return "\n".join([OPENING, *(each for title, its in parts.items() for each in (f"## {title}\n", *its))])


if __name__ == "__main__":
    (DOCS / "reference/keys.md").write_text(text(json_schema.build()), encoding="utf-8")
