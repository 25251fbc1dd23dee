"""Finding words and phrases in free text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

import numpy as np

from plantopt.base.arrays import Bools
from plantopt.records.cells import text_of
from plantopt.records.column import Column

_BETWEEN_WORDS = r"[^\w\n]*"
_SMALL_WORDS = frozenset(["and", "the", "for", "from", "with", "not", "out", "off", "has", "all"])


class Texts:
    """A column's distinct texts as the lines of one string, so that a phrase is sought once."""

    def __init__(self, column: Column) -> None:
        lines = [_plain(text_of(value)) for value in column.values]
        self._codes = column.codes
        self._ends = np.cumsum([len(line) + 1 for line in lines], dtype=np.int64)
        self._all = "\n".join(lines)

    def having(self, phrases: Iterable[str]) -> Bools:
        """The rows that have any of the phrases."""
        found = np.zeros(len(self._ends), dtype=bool)
        for phrase in phrases:
            starts = [match.start() for match in _pattern(phrase).finditer(self._all)]
            found[np.searchsorted(self._ends, starts, side="right")] = True
        return found[self._codes]

    def commonest(self, most: int) -> list[str]:
        words = Counter(re.findall(r"[^\W\d]{3,}", self._all[: 2**20]))
        return [word for word, _ in words.most_common(2 * most) if word not in _SMALL_WORDS][:most]


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().replace("\n", " ").replace("_", " ")


def _pattern(phrase: str) -> re.Pattern[str]:
    """Whole words, with any punctuation or none between them, and an optional plural s.

    A * after a word stands for any ending, and one before the phrase for any beginning.
    """
    phrase = _plain(phrase).strip()
    words = re.findall(r"(\w+)(\*?)", phrase)
    if not words:
        return re.compile(re.escape(phrase))
    pieces = [word + (r"\w*" if star else "") for word, star in words]
    if not phrase.startswith("*"):
        # Looking behind from after the first word lets the search skip ahead to that word.
        first = words[0][0]
        pieces[0] = pieces[0].replace(first, rf"{first}(?<!\w{first})", 1)
    return re.compile(_BETWEEN_WORDS.join(pieces) + r"s?(?!\w)")
