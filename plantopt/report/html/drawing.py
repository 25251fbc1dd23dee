"""Matplotlib figures as SVG within a page, all in one style. No chart relies on colour alone."""

import hashlib
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

from matplotlib import style
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from plantopt.report.html.blocks import rounded

INK, SOFT, LINE, WASH = "#1b2733", "#526170", "#d9e0e7", "#f3f6f9"
NAVY, BLUE, PALE, AMBER, RED = "#17324d", "#1f6fb2", "#b9d3ea", "#eab04f", "#a8320f"
FILLS: tuple[dict[str, Any], ...] = (
    {"facecolor": NAVY, "edgecolor": "white"},
    {"facecolor": "#4b90c9", "edgecolor": "white", "hatch": "///"},
    {"facecolor": "#cfdce8", "edgecolor": "white"},
    {"facecolor": AMBER, "edgecolor": "white", "hatch": "xxx"},
    {"facecolor": "#6f8f6a", "edgecolor": "white", "hatch": ".."},
)
WIDTH = 11.0
"""In inches."""
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "plantopt",
    "text.parse_math": False,
    "font.size": 9.5,
    "text.color": INK,
    "axes.edgecolor": "#aab6c2",
    "axes.labelcolor": SOFT,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "xtick.color": "#aab6c2",
    "xtick.labelcolor": SOFT,
    "ytick.labelcolor": INK,
    "ytick.left": False,
    "grid.color": "#e4eaef",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "hatch.linewidth": 0.7,
}
_REFERENCE = re.compile(r"(?<=url\(#)[^)]+|(?<=^#).+")


class Drawing:
    def __init__(self, title: str, height: float) -> None:
        self.figure = Figure(figsize=(WIDTH, height), layout="constrained")
        self._title = title
        self._tips: dict[str, tuple[str, str]] = {}

    def explain(self, artist: Any, tip: str, link: str = "") -> None:
        """Give it words to show under the pointer, and an anchor to lead to."""
        artist.set_gid(name := f"tip{len(self._tips)}")
        self._tips[name] = (tip, link)

    def legend(self, handles: list[Any]) -> None:
        self.figure.legend(handles=handles, loc="outside lower left", ncols=min(len(handles), 6))

    def svg(self) -> str:
        text = io.StringIO()
        self.figure.savefig(text, format="svg", transparent=True)
        root = ElementTree.fromstring(text.getvalue())
        # Within a page, names are shared by all the charts, and a style sheet by everything.
        prefix = hashlib.sha256(self._title.encode()).hexdigest()[:6]
        for node in list(root.iter()):
            node.tag = node.tag.rpartition("}")[2]
            node[:] = [each for each in node if not each.tag.endswith(("}style", "}metadata"))]
            name = node.attrib.pop("id", "")
            node.attrib = {
                key.rpartition("}")[2]: _REFERENCE.sub(rf"c{prefix}\g<0>", value)
                if key.endswith(("href", "style", "clip-path"))
                else value
                for key, value in node.attrib.items()
            }
            if "d" in node.attrib:
                node.set("d", " ".join(re.sub(r"(\.\d\d)\d+", r"\1", node.attrib["d"]).split()))
            if name in self._tips:
                self._add_tip(node, *self._tips[name])
            elif name and node.tag != "g":
                node.set("id", f"c{prefix}{name}")
            node.tail = None
            node.text = node.text if node.tag in ("text", "tspan") else None
        root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": self._title}
        return ElementTree.tostring(root, encoding="unicode")

    @staticmethod
    def _add_tip(node: ElementTree.Element, tip: str, link: str) -> None:
        ElementTree.SubElement(node, "title").text = tip
        if link:
            node.tag = "a"
            node.set("href", f"#{link}")


@contextmanager
def drawing(title: str, height: float) -> Iterator[Drawing]:
    """The title is for those who cannot see it, and must differ from the page's other charts'."""
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        # The browser draws the letters, with its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield Drawing(title, height)


def label(name: str, most: int = 24) -> str:
    """A user's name on one line, and short enough for a chart. Names often differ at the end."""
    text = "".join(letter if letter.isprintable() else " " for letter in name)
    return text if len(text) <= most else f"{text[: most - 6]}\N{HORIZONTAL ELLIPSIS}{text[-5:]}"


def in_money(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: rounded(value)))
    axis.grid(True)
