"""The three ways in which a study ends without a result."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the file, study and key as far as they are known."""

    def __init__(self, problem: str, *, key: str = "", study: str = "", file: str = "") -> None:
        super().__init__(problem)
        self.problem, self.key, self.study, self.file = problem, key, study, file

    def at(self, *, key: str = "", study: str = "", file: str = "") -> "InputError":
        """The same error, with the parts of its place that were still unknown filled in."""
        return InputError(self.problem, key=self.key or key, study=self.study or study, file=self.file or file)

    def __str__(self) -> str:
        place = (self.file, self.study and f"study '{self.study}'", self.key)
        return ": ".join([*filter(None, place), self.problem])


@contextmanager
def located(within: str = "", **place: str) -> Iterator[None]:
    """Tells an InputError raised inside where it happened: its key, study or file, or words such as "Row 3"."""
    try:
        yield
    except InputError as error:
        raise (InputError(f"{within}: {error.problem}") if within else error).at(**place) from error


class SolverError(RuntimeError):
    """A solver found no answer that passes its own check."""


class Cancelled(Exception):
    """Raised inside a study whose result is no longer wanted."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to a wrong one, or else lists them all."""
    by_lower_case = {name.lower(): name for name in known}
    if not by_lower_case:
        return "There are none."
    lower = word.lower()
    without_unit = [name for name in by_lower_case if name.startswith(lower + "_")]
    nearest = difflib.get_close_matches(lower, without_unit or by_lower_case, n=1, cutoff=0 if without_unit else 0.55)
    if nearest:
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    return f"Known: {', '.join(by_lower_case.values())}."
