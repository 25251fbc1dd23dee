"""The codes in a column, and what the user says they mean. None is ever guessed."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from plantopt.base.arrays import Bools
from plantopt.base.errors import Place, Problem, quoted
from plantopt.records.column import Column
from plantopt.records.mapping import BLANK, Mapping, Meaning
from plantopt.records.names import NONE, Names, name_key

Meanings = NDArray[np.int8]
UNDECIDED, FAILURE, PLANNED, IGNORE, BY_WORDS, PASSED = range(6)
NUMBERS: dict[Meaning | None, int] = {
    None: UNDECIDED,
    "failure": FAILURE,
    "planned": PLANNED,
    "ignore": IGNORE,
    "words": BY_WORDS,
    "running": PASSED,
    "passed": PASSED,
}
MOST_CODES = 200


@dataclass(frozen=True)
class Code:
    text: str
    rows: int
    samples: list[str]
    meaning: Meaning | None
    place: Place
    is_file_name: bool

    def problem(self, choices: str) -> Problem:
        like = f", such as {', '.join(map(quoted, self.samples))}" if self.samples else ""
        rows = f"{self.rows:,} row{'s' * (self.rows != 1)}"
        cause = f"The meaning of {quoted(self.text)} is not given ({rows}{like})."
        code = self.text if re.fullmatch(r"[\w.-]+", self.text) else f'"{self.text}"'
        if self.is_file_name:
            cause = f"No column is recognised as the order type ({rows}{like})."
            remedy = (
                f"Give --column type=HEADING, or --words failure=WORDS, or for the whole file "
                f"--code {code}={choices}."
            )
            return Problem(cause, remedy, Place(self.place.file))
        return Problem(cause, f"Give --code {code}={choices}.", self.place)


def given_meaning(
    mapping: Mapping, plain: Callable[[str], Meaning | None] = lambda _: None
) -> Callable[[str], Meaning | None]:
    """The meaning of a code: the user's, or else that of a `plain` word, or else `otherwise`."""
    given = {name_key(code): meaning for code, meaning in mapping.codes.items()}
    return lambda code: given.get(name_key(code)) or plain(name_key(code)) or mapping.otherwise


def read_codes(
    column: Column,
    rows: Bools,
    meaning_of: Callable[[str], Meaning | None],
    texts: Column | None = None,
) -> tuple[Meanings, list[Code]]:
    """Every row's meaning, and the commonest codes among `rows`, the undecided first."""
    names = Names()
    numbers = names.of(column, len(rows))
    spellings = [*names.spellings, BLANK]
    numbers[numbers == NONE] = len(names)
    meanings = [meaning_of(spelling) for spelling in spellings]
    counts = np.bincount(numbers[rows], minlength=len(spellings)).tolist()
    present = [number for number, count in enumerate(counts) if count]
    present.sort(key=lambda n: (meanings[n] is not None, -counts[n], spellings[n]))
    codes = []
    for number in present[:MOST_CODES]:
        found = np.flatnonzero(rows & (numbers == number))
        some = found[:: len(found) // 2000 + 1].tolist()
        samples = Counter(text for row in some if texts and (text := texts.text(row)))
        commonest = [text for text, _ in samples.most_common(3)]
        place = column.place(int(found[0]))
        text, meaning = spellings[number], meanings[number]
        codes.append(Code(text, counts[number], commonest, meaning, place, not column.heading))
    return np.array([NUMBERS[meaning] for meaning in meanings], dtype=np.int8)[numbers], codes
