"""The works that we compare with, in order of the strength of their evidence."""

from dataclasses import dataclass
from typing import Literal

Evidence = Literal["Real flights", "Real thrusters", "Other programs", "Papers", "Closed forms", "Our own"]

EVIDENCE: dict[Evidence, str] = {
    "Real flights": "the model against nature",
    "Real thrusters": "the unfitted model against makers' figures",
    "Other programs": "that we solve the equations as others do",
    "Papers": "that we read the five source papers rightly",
    "Closed forms": "the code, in cases simple enough for a formula",
    "Our own": "slips of coding only: our own recomputations, and sums",
}


@dataclass(frozen=True)
class Work:
    evidence: Evidence
    about: str = ""


PFS_2, RE_ENTRIES, HALL = "Apollo 16's subsatellite", "Real re-entries", "Xenon Hall thrusters"
WORKS = {
    "LRO as flown": Work(
        "Real flights",
        "The Lunar Reconnaissance Orbiter, from one published state to a later one, with the default forces and "
        "nothing fitted. The arcs are short; with gravity to degree 2 only, the longest ends 14 km off.",
    ),
    PFS_2: Work("Real flights"),
    RE_ENTRIES: Work(
        "Real flights",
        "Days from a tracked orbit to re-entry, with the observed space weather, a drag coefficient of 2.2 and nothing "
        "fitted. Masses and sizes are second-hand. A forecast, which must guess the Sun, will do worse.",
    ),
    HALL: Work(
        "Real thrusters",
        "The unfitted model with `size_losses`, at each product's power and Isp, within 15 %. The figures are the "
        "makers', second-hand from NASA's State of the Art of 2026 and, for the SPT-140, from Wikipedia. The SPT-100 "
        "is left out, as the defaults were set on it. "
        "Test-stand measurements of the SPT-140 and AEPS are not shipped, so they are not counted here: a "
        "[fit](models/thruster-fit.md) predicts their left-out rows to 4.1 to 4.4 %. No other thruster model is "
        "compared with hardware.",
    ),
    "Orekit 13.1": Work("Other programs", "Stored runs of that program."),
    "brahe 1.8": Work("Other programs", "Stored runs of that program."),
    "Standard optima": Work("Other programs", "Problems on which methods are compared. The figures are second-hand."),
    "Keil 2019": Work("Other programs"),
    "Benetti 2017": Work(
        "Papers",
        "[Lunar orbits](models/lunar-orbits.md) and [station-keeping](models/station-keeping.md) show what was tried.",
    ),
    "Leomanni 2017": Work(
        "Papers",
        "About the paper's spherical Earth, which is not the default. Most figures of a case follow from its drag, so "
        "they are not independent.",
    ),
    "Mani 2019": Work(
        "Papers",
        "The cruise is compared under the Sun alone; the study's checking flight adds planets and sunlight. See "
        "[the cruise](models/mars-transfer.md), [the orbit](models/mars-orbit.md) and "
        "[the thruster](models/rf-ion.md).",
    ),
    "Moraes 2014": Work("Papers", "[Station-keeping](models/station-keeping.md) shows what was tried."),
    "Wijnen 2017": Work("Papers", "See also [the Moon transfer](models/moon-transfer.md)."),
    "Closed form": Work("Closed forms"),
    "Lidov-Kozai theory": Work("Closed forms"),
    "Our separate calculations": Work(
        "Our own", "Made within this project, by other code or by hand. They share our reading of the problem."
    ),
    "Our own targets": Work("Our own", "That a result, flown again or left to run, meets what was asked of it."),
    "Arithmetic on typed numbers": Work("Our own", "A paper's sums, from its own figures. No model is tested."),
}


def work_named(name: str) -> Work:
    """A work that is not listed ranks as the weakest evidence."""
    return WORKS.get(name, Work("Our own"))


def rank(name: str) -> tuple[int, int]:
    return list(EVIDENCE).index(work_named(name).evidence), [*WORKS, name].index(name)
