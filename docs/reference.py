"""Write reference/keys.md, the list of every key, from the JSON Schemas."""

import json
import re
from pathlib import Path

from quakesweep.config import json_schema

FOLDER = Path(__file__).parent / "reference"  # the links are relative to it
FILES = "study", "building", "devices", "profile"
OPENING = """\
# File reference

This page lists every key of a [study file](#study-file), a [building file](#building-file), a
[devices file](#devices-file) and a [Slurm profile](#profile-file). Do not edit it by hand: `make reference` generates
it from the [schemas for editors](commands.md#editors).

How to read the tables:

- Each block of keys is listed once. Its heading is the shortest path of keys that leads to it, followed by its `kind`
  if it has one. For example, `procedure.ida` is the `procedure` block with `kind: ida`.
- A quantity, such as a length or a force, must have a [unit](buildings.md#units). A number has no unit, and may be
  written as a percentage.
- "name: ..." means a block whose keys are names that you choose.
- A key with an empty Default cell is optional.
- The laws and retrofits of extensions are not listed.
- Some keys require or exclude other keys. The page that is linked above each table gives those rules.
"""
# The blocks that each page or section of the manual explains. A block that is not listed uses the link of the nearest
# block that contains it. If the page has a heading for a block's own key or kind, the link goes to that heading.
PAGES = {
    "study.md": ["study-file", "intensity", "procedure", "demolition", "solver"],
    "retrofits.md": ["variants"],
    "retrofits.md#dampers-in-the-layer": ["variants.isolation.dampers"],
    "../how-to/design.md#braces": ["variants.braces.design"],
    "design/isolation.md#the-layer": [
        "variants.isolation.design",
        "devices.elastomeric_isolation",
        "devices.elastomeric_isolation.limits",
    ],
    "../how-to/sweeps.md": ["parameters", "sweeps"],
    "../how-to/sweeps.md#uncertainty": ["uncertainty", "uncertainty.parameters"],
    "../how-to/motions.md": ["motions"],
    "../how-to/motions.md#sources": ["motions.files", "motions.synthetic"],
    "study.md#limit-states": ["limit_states"],
    "../how-to/risk.md": ["hazard", "costs"],
    "../how-to/risk.md#fema-p695": ["p695"],
    "../how-to/optimise.md": ["optimise"],
    "analyses.md": ["analyses"],
    "checks.md": ["checks"],
    "../theory/audit.md": ["audit"],
    "report.md": ["report"],
    "buildings.md": ["building-file", "frame"],
    "buildings.md#every-building": ["stick", "damping", "frame.storeys"],
    "buildings.md#nodes-members-and-springs": ["frame.nodes", "frame.members", "frame.springs"],
    "../how-to/opensees.md#the-building-file": ["opensees"],
    "laws.md": ["law"],
    "laws.md#hinges": ["hinge"],
    "spectra.md": ["spectrum"],
    "../how-to/design.md": ["devices-file", "devices"],
    "design/steel.md": ["devices.anchor_bolts", "devices.buckling_brace", "devices.strut"],
    "design/braces.md": ["devices.braced_bay", "devices.brb", "devices.sma_brace"],
    "design/sections.md": ["devices.concrete_section", "devices.rocking_wall"],
    "../how-to/clusters.md#profiles": ["profile-file"],
}
LINKS = {name: link for link, names in PAGES.items() for name in names}
SECTIONS = {  # the first parts of the block names in each section; all other blocks are under "Studies"
    "Studies": (),
    "Buildings": ("building-file", "stick", "frame", "opensees", "damping"),
    "Laws and hinges": ("law", "hinge"),
    "Spectra": ("spectrum",),
    "Designs": ("devices-file", "devices"),
    "Slurm profiles": ("profile-file",),
}


def anchor(heading):
    """Return the anchor that GitHub gives a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def headings(page):
    """Return the headings of a page of the manual."""
    return re.findall(r"^#+ (.+)", (FOLDER / page).read_text(encoding="utf-8"), re.MULTILINE)


def explained_in(name):
    """Return the page of the manual that explains a block, and the link to the best place on that page."""
    words = name.split(".")
    depth = max(depth for depth in range(len(words) + 1) if not depth or ".".join(words[:depth]) in LINKS)
    link = LINKS[".".join(words[:depth])]
    page = link.partition("#")[0]
    for word in reversed(words[depth if "#" in link else depth - 1 :]):
        for heading in headings(page):
            if (heading.startswith("`") and f"`{word}`" in heading) or heading.lower() == word:
                return page, f"{page}#{anchor(heading)}"
    return page, link


def heading_of(name):
    """Return the heading of a block on this page."""
    return name.replace("-", " ") if name.endswith("-file") else name


def target_of(reference):
    """Return the name of the block that a JSON Schema reference points to."""
    return reference["$ref"].rpartition("/")[2]


def link_to(name, label=None):
    """Return a Markdown link to a block on this page."""
    return f"[{label or name}](#{anchor(heading_of(name))})"


def in_words(schema, inner=False):
    """Describe the values that a schema accepts. If `inner` is set, alternatives are put in parentheses."""
    if "$ref" in schema:
        return link_to(target_of(schema))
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
        minimum = f"{schema['minItems']} or more: " if schema.get("minItems", 0) > 1 else ""
        return f"list of {minimum}{in_words(items, True)}"
    return f"name: {in_words(schema['additionalProperties'], True)}" if schema else "anything"


def default_of(key, block):
    """Return the text of a key's Default cell."""
    schema = block["properties"][key]
    if key in block["required"]:
        return "**required**"
    if "default" not in schema:
        return schema.get("$comment", "")
    value = schema["default"]
    return f"`{value:.6g}`" if isinstance(value, float) else re.sub(r'"([\w ./-]+)"', r"\1", f"`{json.dumps(value)}`")


def rows_of(block):
    """Return the Value and Default cells of each key except `kind`, with the required keys first."""
    keys = sorted((key for key in block["properties"] if key != "kind"), key=lambda key: key not in block["required"])
    return {key: f"{in_words(block['properties'][key])} | {default_of(key, block)}" for key in keys}


def common_rows(family, blocks):
    """Return the rows that are the same in all the kinds that are listed under a block."""
    members = [target_of(case["then"]) for case in blocks.get(family, {}).get("allOf", ())]
    if not members or not all(member.startswith(f"{family}.") for member in members):
        return {}
    first, *others = (rows_of(blocks[member]) for member in members)
    return {key: row for key, row in first.items() if all(other.get(key) == row for other in others)}


def table(rows):
    """Return a Markdown table, in which keys with the same value and default share a row."""
    keys_by_row = {}
    for key, row in rows.items():
        keys_by_row.setdefault(row, []).append(f"`{key}`")
    lines = "".join(f"| {', '.join(keys)} | {row} |\n" for row, keys in keys_by_row.items())
    return lines and f"\n| Key | Value | Default |\n|---|---|---|\n{lines}"


def section(name, blocks):
    """Return the heading, the introduction and the table of one block."""
    block, family = blocks[name], name.rpartition(".")[0]
    page, link = explained_in(name)
    lead = f"### {heading_of(name)}\n\nSee [{Path(page).name}]({link})."
    if "allOf" in block:
        cases = [(case["if"]["properties"]["kind"]["enum"], target_of(case["then"])) for case in block["allOf"]]
        links = ", ".join(link_to(member, f"`{kind}`") for kinds, member in cases for kind in kinds)
        common = table(common_rows(name, blocks))
        return f"{lead} Its `kind` is one of {links}.{common and ' Every kind has these keys.'}\n{common}"
    if kind := block["properties"].get("kind"):
        lead += f" `kind`: {in_words(kind).replace(', ', ' or ')}."
    if common := common_rows(family, blocks):
        lead += f" It also has the keys of {link_to(family)}."
    return f"{lead}\n{table({key: row for key, row in rows_of(block).items() if key not in common})}"


def text(files):
    """Return the whole page, from the JSON Schemas of the files."""
    blocks = {name: block for file in FILES for name, block in files[file]["definitions"].items()}
    parts = {title: [] for title in SECTIONS}
    for name in sorted(blocks, key=lambda name: (not name.endswith("-file"), name.split("."))):
        title = next((title for title, prefixes in SECTIONS.items() if name.split(".")[0] in prefixes), "Studies")
        parts[title].append(section(name, blocks))
    return "\n".join([OPENING, *(part for title, texts in parts.items() for part in (f"## {title}\n", *texts))])


if __name__ == "__main__":
    (FOLDER / "keys.md").write_text(text(json_schema.build(with_extensions=False)), encoding="utf-8")
