"""Users' text in the YAML files that plantopt writes, where it must stay text."""

import re
import sys

import yaml

_PLAIN = re.compile(r"[A-Za-z](?:[\w .-]*\w)?", re.ASCII)
_RESERVED = frozenset(["null", "true", "false", "yes", "no", "on", "off", "y", "n"])


def scalar(text: str) -> str:
    if _PLAIN.fullmatch(text) and text.lower() not in _RESERVED:
        return text
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=sys.maxsize).strip()


def comment(text: str) -> str:
    return "# " + "".join(letter if letter.isprintable() else " " for letter in text)
