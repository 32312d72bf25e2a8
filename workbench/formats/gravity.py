"""Gravity fields: the bundled GRGM1200A and EGM2008, and lunar files of GMAT (.cof), ICGEM (.gfc) and PDS (.tab)."""

import math
import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from workbench.errors import InputError, located
from workbench.formats.bundled import resource
from workbench.formats.files import read_lines
from workbench.physics.bodies import MOON
from workbench.physics.orbits.field import HIGHEST_DEGREE, GravityField

BUNDLED = "GRGM1200A"
PATTERNS = "*.cof *.gfc *.tab *.gz"
SOURCE = "GRAIL gravity field GRGM1200A, NASA Goddard Space Flight Center"
EARTH_DEGREE = 70

_LIMIT_MB = 400
_OTHER_BODIES = {"Earth": 398600.4, "Mars": 42828.4, "Venus": 324858.6, "Mercury": 22031.9}
# A Fortran real. The exponent has at most three digits, and the next field may follow with only its sign between.
_REAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d{1,3})?")
_GFC_NORM = re.compile(r"fully([_-]?normali[sz]ed)?|(?P<not>un[_-]?)?normali[sz]ed")

_Lines = Iterator[tuple[int, str]]
_Row = tuple[int, int, float, float]


@dataclass(frozen=True)
class _Header:
    gm_km3_s2: float
    radius_km: float
    degree: int
    order: int
    normalised: bool
    row: Callable[[str], _Row | None]  # None for a line that holds no coefficient
    body: str = ""


def _real(text: str) -> float:
    value = float(text.lower().replace("d", "e"))
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def _cof_row(line: str) -> _Row | None:
    if not line.startswith("RECOEF"):
        return None
    c, *s = map(_real, _REAL.findall(line[14:]))
    if _REAL.sub("", line[14:]).strip() or (int(line[11:14]) > 0 and not s):
        raise ValueError(line)
    return int(line[6:11]), int(line[11:14]), c, s[0] if s else 0.0


def _gfc_row(line: str) -> _Row | None:
    key, *words = line.split()
    if key.lower() not in ("gfc", "gfct"):
        return None
    return int(words[0]), int(words[1]), _real(words[2]), _real(words[3])


def _tab_row(line: str) -> _Row:
    n, m, c, s = line.split(",")[:4]
    return int(n), int(m), _real(c), _real(s)


def _is_normalised(flag: str) -> bool:
    if _real(flag) not in (0, 1):
        known = "Allowed: 1 (fully normalised) or 0 (unnormalised)."
        raise InputError(f"has the normalisation state {_real(flag):g}, so its coefficients' scale is unknown. {known}")
    return _real(flag) == 1


def _cof_header(line: str) -> _Header:
    _, gm, radius, *flag = _REAL.findall(line[14:])
    normalised = not flag or _is_normalised(flag[0])
    return _Header(_real(gm) * 1e-9, _real(radius) * 1e-3, int(line[8:11]), int(line[11:14]), normalised, _cof_row)


def _gfc_header(keys: dict[str, str]) -> _Header:
    gm = next((value for key, value in keys.items() if key.endswith("gravity_constant")), None)
    for key, value in (
        ("gravity_constant", gm),
        ("radius", keys.get("radius")),
        ("max_degree", keys.get("max_degree")),
    ):
        if value is None:
            raise InputError(f"has no '{key}' in its header.")
    if not (norm := _GFC_NORM.fullmatch(keys.get("norm", "fully_normalized"))):
        raise InputError(f"has the normalisation '{keys['norm'][:40]}'. Allowed: fully_normalized or unnormalized.")
    degree, normalised = int(keys["max_degree"]), not norm["not"]
    radius_km = _real(keys["radius"]) * 1e-3
    return _Header(_real(gm or "") * 1e-9, radius_km, degree, degree, normalised, _gfc_row, keys.get("body", ""))


def _tab_header(line: str) -> _Header:
    words = line.split(",")
    first, second = _real(words[0]), _real(words[1])
    # The standard has the radius first and kilometres. Some archives have metres, or GM first.
    if min(first, second) > 1e5:
        radius, gm = min(first, second) * 1e-3, max(first, second) * 1e-9
    elif abs(first / MOON.gm_km3_s2 - 1) < 0.01:
        radius, gm = second, first
    else:
        radius, gm = first, second
    for what, word in zip(("longitude", "latitude"), words[6:], strict=False):
        if word.strip() and (angle_deg := _real(word.split()[0])) % 360:
            axes = "Allowed: 0, as for a field in the Moon's principal axes."
            raise InputError(f"has a reference {what} of {angle_deg:g}°, so its axes are turned. {axes}")
    return _Header(gm, radius, int(words[3]), int(words[4]), _is_normalised(words[5]), _tab_row)


def _header(lines: _Lines) -> _Header:
    """The form is told from the content, since these files go by many endings."""
    keys: dict[str, str] = {}
    for count, (number, line) in enumerate(lines):
        words = line.lower().split()
        try:
            if line.startswith("POTFIELD"):
                return _cof_header(line)
            if words[0].startswith("end_of_head"):
                return _gfc_header(keys)
            numbers = [bool(_REAL.fullmatch(word.strip())) for word in line.split(",")]
            if len(numbers) >= 6 and (numbers[0] if count == 0 else numbers[:8] == [True] * 8):  # perhaps below a title
                return _tab_header(line)
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"has a damaged header, which ends in line {number}.") from error
        if words[0].startswith("begin_of_head"):
            keys.clear()  # what came before is free text
        elif len(words) > 1:
            keys[words[0]] = words[1]
        if count > 5000:
            break
    raise InputError("is not a gravity field in the form of GMAT (.cof), ICGEM (.gfc) or PDS (.tab), or is cut off.")


def _require_lunar(header: _Header) -> None:
    gm, radius = header.gm_km3_s2, header.radius_km
    if abs(gm / MOON.gm_km3_s2 - 1) > 0.01 or abs(radius / MOON.reference_radius_km - 1) > 0.01:
        known = (name for name, value in _OTHER_BODIES.items() if abs(gm / value - 1) < 0.01)
        body = next(known, header.body.title() if header.body not in ("", "moon") else "another body")
        raise InputError(
            f"is a field of {body}, not of the Moon: it has GM {gm:.7g} km³/s² and radius {radius:.6g} km, "
            f"where the Moon has {MOON.gm_km3_s2:.5g} and {MOON.reference_radius_km:g}."
        )


def _normalise(values: np.ndarray) -> None:
    for n, m in zip(*np.nonzero(values), strict=True):
        logarithm = math.lgamma(n + m + 1) - math.lgamma(n - m + 1) - math.log((2 if m else 1) * (2 * n + 1))
        values[n, m] *= math.exp(min(logarithm / 2, 700))


def _rows(header: _Header, lines: _Lines) -> Iterator[tuple[str, _Row | None]]:
    for number, line in lines:
        try:
            row = header.row(line)
            if row is not None and not (0 <= row[1] <= row[0] and abs(row[2]) <= 1.5 and abs(row[3]) < 1):
                raise ValueError(line)
        except (ValueError, IndexError) as error:
            what = "is damaged" if next(lines, None) else "is cut off"
            raise InputError(f"{what} in line {number}: '{line.strip()[:60]}'.") from error
        yield line, row


def _coefficients(header: _Header, lines: _Lines) -> tuple[np.ndarray, np.ndarray]:
    """C and S as they are written, from a file that is whole."""
    top = min(header.degree, HIGHEST_DEGREE)
    c, s, seen = np.zeros((top + 1, top + 1)), np.zeros((top + 1, top + 1)), np.zeros((top + 1, top + 1), bool)
    last, last_line, width, complete = (0, 0), "", 0, header.degree < 2
    rows = _rows(header, lines)
    while found := next(rows, None):
        line, row = found
        if row is None:
            complete |= line.strip() == "END" and last[0] == header.degree
            continue
        last, width, last_line = row[:2], len(last_line.rstrip()), line
        complete |= last == (header.degree, header.order)
        if row[0] <= top:
            c[last], s[last], seen[last] = row[2], row[3], True
        if last == (top, top) and top < header.degree and seen[top].all():  # of the rest, only the end matters
            rows = _rows(header, iter(deque(lines, maxlen=3)))
    zonal = not seen[:, 1:].any() and last[0] == header.degree
    if not (complete or zonal):
        raise InputError(
            f"is cut off: its header promises degree {header.degree}, but it ends at degree {last[0]}, order {last[1]}."
        )
    if not zonal and not last_line.endswith("\n") and len(last_line) < width - 2:
        raise InputError(f"is cut off inside its last line, at degree {last[0]}, order {last[1]}.")
    if not zonal and not seen[2:].any(axis=1).all():
        raise InputError(f"is damaged: it has no coefficient of degree {2 + np.argmin(seen[2:].any(axis=1))}.")
    return c, s


def _numbered(path: Path, check: Callable[[], None]) -> _Lines:
    for number, line in enumerate(read_lines(path, _LIMIT_MB), start=1):
        if number % 5000 == 0:
            check()
        if not line.isspace():
            yield number, line


def _read(path: Path, check: Callable[[], None]) -> GravityField:
    lines = _numbered(path, check)
    header = _header(lines)
    _require_lunar(header)
    if not 0 <= header.order <= header.degree <= 10_000:
        raise InputError(f"has a damaged header: degree {header.degree}, order {header.order}.")
    c, s = _coefficients(header, lines)
    c[0, 0], s[:, 0] = 0, 0
    if not header.normalised:
        _normalise(c)
        _normalise(s)
    if max(np.abs(c).max(), np.abs(s).max()) > 0.01:
        raise InputError("is damaged: it has coefficients above 0.01, fifty times the Moon's largest.")
    return GravityField(path.name, header.gm_km3_s2, header.radius_km, c, s)


def read_field(path: Path, check: Callable[[], None] = lambda: None) -> GravityField:
    """A file's field, up to the highest degree that can be used. The file may be gzipped. `check` may raise."""
    try:
        return _read(path, check)
    except InputError as error:
        named = error.problem.startswith(f"'{path}'")
        raise InputError(error.problem if named else f"'{path}' {error.problem}") from error


@cache
def _bundled(body: str = "moon", name: str = BUNDLED) -> GravityField:
    with np.load(resource(body, f"{name.lower()}.npz"), allow_pickle=False) as data:
        return GravityField(name, float(data["gm_km3_s2"]), float(data["radius_km"]), data["c"], data["s"])


def earth_field(degree: int) -> GravityField:
    """EGM2008, free of tides, cut to a degree of up to EARTH_DEGREE."""
    return _bundled("earth", "EGM2008").cut(degree)


def field_named(name: str, degree: int, check: Callable[[], None] = lambda: None) -> GravityField:
    """The bundled field or a file's, cut to `degree`."""
    with located(key="gravity"):
        field = _bundled() if name in (BUNDLED, "") else read_field(Path(name), check)
    if degree > field.degree:
        problem = f"{degree} is beyond the degree of '{field.name}', which is {field.degree}."
        raise InputError(f"{problem} Allowed: 0 to {field.degree}.", key="degree")
    return field.cut(degree)
