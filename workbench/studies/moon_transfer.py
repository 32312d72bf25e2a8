"""From a circular Earth orbit to a circular lunar orbit: one impulse, then the least electric propellant."""

from typing import Any

import numpy as np

from workbench.formats.table import Table
from workbench.formats.units import readable
from workbench.physics.constants import MOON_REFERENCE_RADIUS_KM
from workbench.studies.core import BaseInputs, BaseResult, Kind, Part, Progress, choice, flag, number, output

_LOW_PASS_KM = 500


class Inputs(BaseInputs):
    mass_kg: float = number(
        3.0, "Mass", "kg", 0.1, 1e5, "With its propellant, just after the impulse.", slider=(1, 25), log=True
    )
    thrust_mN: float = number(1.0, "Thrust", "mN", 0.001, 1e6, "At full throttle.", slider=(0.3, 10), log=True)
    isp_s: float = number(1000, "Specific impulse", "s", 50, 20000, "The same at any throttle.", slider=(500, 4000))
    target_radius_km: float = number(
        4000, "Target radius", "km", 1838, 20000, "Of the circular, prograde lunar orbit.", slider=(2500, 10000)
    )
    max_days: float = number(
        155.7, "Longest flight", "days", 1, 3650, "More time saves propellant, up to a point.", slider=(100, 400)
    )
    max_impulse_km_s: float = number(
        1.1772, "Largest impulse", "km/s", 0.01, 10,
        "What the upper stage may add. From GEO, less than 1.19 km/s needs a lunar flyby.", slider=(1.05, 1.3),
    )  # fmt: skip
    effort: str = choice(
        "refined", "Effort", {"refined": "Refined", "flyable": "First flyable"},
        "Both are checked. The first flyable transfer comes in seconds, and refining saves a few per cent of its "
        "propellant.",
    )  # fmt: skip
    on_off: bool = flag(False, "On or off only", "For a thruster that cannot be throttled.", group="Control limits")
    pointing_deg: float | None = number(
        None, "Pointing bound", "°", 0, 90,
        "The most that the thrust may turn from the line of the velocity, forward or backward. Left out, it is free.",
        group="Control limits",
    )  # fmt: skip
    start_radius_km: float = number(
        42164, "Starting radius", "km", 6578, 100000,
        "Of the circular Earth orbit. From a low orbit, allow an impulse of 3.2 km/s.", group="Departure",
    )  # fmt: skip


class Reintegration(Part):
    """Where the controls lead when they are flown again. An unfinished result has no values."""

    a_km: float | None = output("Semi-major axis, re-integrated", "km")
    e: float | None = output("Eccentricity, re-integrated")
    miss_km: float | None = output("Miss", "km", "From the planned arrival, on re-integration.", headline=True)
    miss_m_s: float | None = output("Miss in velocity", "m/s")
    lowest_altitude_km: float | None = output("Lowest altitude", "km", "Above the Moon, over the whole flight.")


class Track(Part):
    """Samples of the flight. Vectors are rows of x and y, in the Earth-Moon rotating frame unless named otherwise."""

    day: np.ndarray
    place_km: np.ndarray
    velocity_km_s: np.ndarray
    sun_frame_km: np.ndarray
    sun_angle_deg: np.ndarray
    mass_kg: np.ndarray
    throttle: np.ndarray
    captured: np.ndarray


class Controls(Part):
    """Each holds from its `day` to the next, so there is one more day than there are controls."""

    day: np.ndarray
    throttle: np.ndarray
    angle_deg: np.ndarray  # counter-clockwise from the inertial velocity about the Earth or the Moon
    about_earth: np.ndarray


class Seeds(Part):
    days: np.ndarray
    impulse_km_s: np.ndarray
    mass_ratio: np.ndarray


class Tubes(Part):
    """A Lyapunov orbit about L1 or L2 and its manifolds, as rows of x and y in km."""

    point: int
    orbit: np.ndarray
    stable: np.ndarray
    unstable: np.ndarray


class Result(BaseResult):
    days: float = output("Flight time", "days", headline=True)
    impulse_km_s: float = output("Impulse", "km/s", "Tangential, from the upper stage.", headline=True)
    mass_ratio: float = output("Mass ratio", "", "The final mass over the mass after the impulse.", headline=True)
    propellant_kg: float = output("Propellant", "kg", headline=True)
    final_mass_kg: float = output("Final mass", "kg")
    delta_v_km_s: float = output("Electric Δv", "km/s")
    thrust_hours: float = output("Thrust time", "h", "As hours at full throttle.")
    turns: float = output("Turns about the Moon")
    flyby_km: float | None = output("Flyby radius", "km", "Of the lunar flyby on the way out, if there is one.")
    optimised: bool = output("Optimised", "", "Whether the optimiser converged on this transfer; if not, it is a seed.")
    check: Reintegration = output("Check")
    track: Track
    controls: Controls
    seeds: Seeds
    bodies_km: np.ndarray  # x of the Earth and of the Moon
    moon_points_km: np.ndarray  # Lagrange points of the Earth and the Moon
    sun_points_km: np.ndarray
    moon_tubes: Tubes | None = None
    sun_tubes: Tubes | None = None

    def tables(self) -> dict[str, Table]:
        track, controls = self.track, self.controls
        trajectory = {
            "Time (days)": track.day,
            "x (km)": track.place_km[0],
            "y (km)": track.place_km[1],
            "vx (km/s)": track.velocity_km_s[0],
            "vy (km/s)": track.velocity_km_s[1],
            "Mass (kg)": track.mass_kg,
            "Sun angle (°)": track.sun_angle_deg,
            "x in the Sun-Earth frame (km)": track.sun_frame_km[0],
            "y in the Sun-Earth frame (km)": track.sun_frame_km[1],
        }
        programme = {
            "From (days)": controls.day[:-1],
            "Until (days)": controls.day[1:],
            "Throttle": controls.throttle,
            "Angle from the velocity (°)": np.where(controls.throttle > 0, controls.angle_deg, np.nan),
            "Velocity about": np.where(controls.about_earth, "Earth", "Moon"),
        }
        return {"trajectory": Table.of_columns(trajectory), "controls": Table.of_columns(programme)}


def run(inputs: Inputs, progress: Progress) -> Result:
    from workbench.physics.transfers.moon.model import Design
    from workbench.physics.transfers.moon.plan import Plan
    from workbench.physics.transfers.moon.solve import Attempt, Transfer, Watcher
    from workbench.studies.shared.moon_report import Report

    def show_guess(plan: Plan, words: str) -> None:
        unchecked: dict[str, Any] = {"check": dict.fromkeys(Reintegration.outputs()), "optimised": False}
        progress.partial(lambda: Result(**report.of_guess(plan), **unchecked, verdict=f"Not yet checked: {words}."))

    def show_flyable(transfer: Transfer) -> None:
        progress.partial(lambda: finished(transfer, "Flyable, and being refined"), force=True)

    def finished(transfer: Transfer, status: str) -> Result:
        flight, warnings = transfer.flight, []
        if transfer.setback:
            warnings.append(
                f"The refinement failed ({transfer.setback}). This is the search's seed: it passes the check and "
                "keeps the limits, but its propellant is not the least."
            )
        if flight.lowest_altitude_km < min(_LOW_PASS_KM, (inputs.target_radius_km - MOON_REFERENCE_RADIUS_KM) / 2):
            warnings.append(f"It passes {flight.lowest_altitude_km:.0f} km above the Moon, taken here as a point mass.")
        fields = report.of_transfer(transfer)
        verdict = (
            f"{status}: {readable(fields['propellant_kg'], 3)} kg of propellant in {fields['days']:.1f} days. "
            f"Flown again, it ends at a = {flight.a_km:.1f} km and e = {readable(flight.e, 2)}."
        )
        return Result(**fields, verdict=verdict, tone="neutral" if transfer.setback else "good", warnings=warnings)

    design = Design(**{key: value for key, value in inputs if key != "effort"})
    watcher = Watcher(progress.check, progress.report, show_guess, show_flyable, progress.map)
    attempt = Attempt(design, inputs.effort == "refined", watcher)
    report = Report(design, lambda: attempt.search.seeds, progress.check)
    transfer = attempt.solve()
    return finished(transfer, "Optimised" if transfer.optimised else "Flyable, not optimised")


_PAPER = {"thrust_mN": 1.0, "isp_s": 1000, "target_radius_km": 4000, "start_radius_km": None}

KIND = Kind(
    name="moon-transfer",
    title="Transfer to the Moon",
    family="Transfer",
    summary="How much propellant and time does a low-energy transfer from GEO to a circular lunar orbit take?",
    inputs=Inputs,
    result=Result,
    run=run,
    manual="moon-transfer",
    quick=lambda _inputs: False,
    presets={
        "Wijnen, 3 kg": _PAPER | {"mass_kg": 3.0, "max_days": 155.7, "max_impulse_km_s": 1.1772},
        "Wijnen, 6.5 kg": _PAPER | {"mass_kg": 6.5, "max_days": 156, "max_impulse_km_s": 1.1436},
        "On or off, pointing within 20°": {"on_off": True, "pointing_deg": 20},
    },
    sources=(
        "M. Wijnen et al., Innovative electric propulsion trends, concurrent mission design and enabling technologies "
        "for a bold CubeSat lunar positioning system, 2017",
    ),
)
