"""The test campaigns in one table: rows that were taken at another time, in another facility or on another build.

Such campaigns can differ in what no column gives, such as the magnets' tuning or the wear of the channel. A fit can
then give a parameter a value of its own in each, and keep the others in common.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from workbench.errors import InputError, suggestion
from workbench.formats import reader

COLUMN = reader.Quantity(
    "campaign",
    "Campaign",
    names=("test campaign", "dataset", "test series", "series", "configuration", "build", "facility", "laboratory"),
    text=True,
)
_MOST, _FEWEST_ROWS = 12, 2


@dataclass(frozen=True)
class Campaigns:
    of_rows: list[str]
    main: str  # that whose values the result gives, and "Apply" writes
    others: list[str]  # those with enough rows for values of their own; the rest share the main one's


def filled_down(cells: Sequence[str]) -> list[str]:
    """People write a campaign's name on its first row alone."""
    name = ""
    return [name := cell[:60] or name for cell in cells]


def campaigns_of(names: list[str], asked: str) -> Campaigns:
    """The main one is that asked for, or else that with most rows. A column with very many names is a list of runs."""
    counts = Counter(names)
    if asked and asked not in counts:
        hint = suggestion(asked, counts) if any(counts) else "No column is matched as the campaign."
        raise InputError(f"No row is of the campaign '{asked}'. {hint}", key="campaign")
    main = asked or counts.most_common(1)[0][0]
    others = [name for name, count in counts.items() if name != main and count >= _FEWEST_ROWS]
    return Campaigns(names, main, others if len(counts) <= _MOST else [])
