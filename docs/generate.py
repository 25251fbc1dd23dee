"""Write schemas/ and the file reference from the models: `python docs/generate.py`."""

import json
from pathlib import Path

import plantopt
from plantopt.optimise.profiles import Profile
from plantopt.plant.schema import PlantSpec

ROOT = Path(__file__).parent.parent
DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
RESULTS = {"check": plantopt.CheckResult, "decision": plantopt.Decision, "plan": plantopt.Plan}
RESULTS["intervals"] = plantopt.Intervals
RESULTS |= {"simulation": plantopt.Simulation, "sweep": plantopt.Sweep}
INTRODUCTION = """\
# File reference

Every key of a plant file. [The plant file](plant-file.md) explains how they work together.
This page and `schemas/` are generated from the program's own models by `python docs/generate.py`.
A required key of an item may come from its class.
"""


def generated():
    """The content of each generated file, by path."""
    schemas = {"plant": for_editors(PlantSpec), "solver": for_editors(Profile)}
    for name, result in (
        RESULTS
        | {"fit": plantopt.FitResult}
        | {"parts": plantopt.PartsResult, "demonstration": plantopt.Demonstration}
        | {"requirement": plantopt.Requirement, "interference": plantopt.Interference}
    ).items():
        schemas[name] = result.model_json_schema(mode="serialization")
    files = {
        ROOT / "schemas" / f"{name}.schema.json": json.dumps(DIALECT | schema, indent=2) + "\n"
        for name, schema in schemas.items()
    }
    return files | {ROOT / "docs" / "file-reference.md": reference(PlantSpec.model_json_schema())}


def for_editors(model):
    schema = model.model_json_schema()
    sections = schema.get("$defs", {})
    for section in (schema, *sections.values()):
        # Defaults are held in parsed form, so the descriptions give them.
        for key in section.get("properties", {}).values():
            key.pop("default", None)
    # An included file or a register may give what the plant file leaves out.
    if model is PlantSpec:
        del schema["required"]
    # An item and its classes each give only a part of its keys.
    for name in reachable(sections, "EquipmentSpec", "equipment") if sections else ():
        sections[name].pop("required", None)
    return schema


def reachable(sections, name, path, found=None):
    """The sections within this one, each with the first path of keys that leads to it."""
    found = {} if found is None else found
    found[name] = path
    for key, value in sections[name]["properties"].items():
        inner, is_named = section_of(value)
        if inner and inner not in found and key != "classes":
            reachable(sections, inner, f"{path}.{key}{'.NAME' * is_named}".lstrip("."), found)
    return found


def section_of(value):
    """The section that a key holds, and whether it holds several of them by name."""
    if "$ref" in value:
        return value["$ref"].rpartition("/")[2], False
    if isinstance(value.get("additionalProperties"), dict):
        return section_of(value["additionalProperties"])[0], True
    if "items" in value:
        return section_of(value["items"])
    inner = [section_of(each) for each in value.get("anyOf", []) + value.get("oneOf", [])]
    return next((each for each in inner if each[0]), (None, False))


def reference(schema):
    sections = schema["$defs"] | {"top": schema}
    paths = reachable(sections, "top", "")
    lines = [INTRODUCTION]
    for name, path in paths.items():
        section = sections[name]
        lines += [f"## `{path}`" if path else "## Top level", "", section["description"], ""]
        lines += ["| Key | Value | Meaning |", "|---|---|---|"]
        for key, value in section["properties"].items():
            required = " Required." if key in section.get("required", ()) else ""
            described = value if "description" in value else sections[section_of(value)[0]]
            meaning = " ".join(described["description"].split())
            lines.append(f"| `{key}` | {kind(value, paths)} | {meaning}{required} |")
        lines.append("")
    return "\n".join(lines)


def kind(value, paths):
    if "$ref" in value:
        path = paths[section_of(value)[0]]
        return f"[keys](#{path.replace('.', '').lower()})"
    if choices := value.get("anyOf") or value.get("oneOf"):
        return " or ".join(kind(each, paths) for each in choices if each.get("type") != "null")
    if "enum" in value:
        return " or ".join(f"`{choice}`" for choice in value["enum"])
    if value["type"] == "array":
        return f"list of {kind(value['items'], paths)}"
    if value["type"] == "object":
        return f"names with {kind(value['additionalProperties'], paths)}"
    examples = value.get("examples")
    return value["$comment"] + (f", like `{examples[0]}`" if examples else "")


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8", newline="\n")
