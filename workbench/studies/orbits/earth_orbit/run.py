"""A whole flight about the Earth: transfers, holds, coasts and the disposal."""

from workbench.formats import density_table, earth_orientation, ephemeris
from workbench.studies.core import Kind, Progress
from workbench.studies.orbits.earth_orbit.inputs import PRESETS, STARTS_WITH, Inputs
from workbench.studies.orbits.earth_orbit.result import Candidate, Result


def run(inputs: Inputs, progress: Progress) -> Result:
    from workbench.studies.orbits.earth_orbit.environment import Environment
    from workbench.studies.orbits.earth_orbit.flight import Flight
    from workbench.studies.orbits.earth_orbit.ranking import rank
    from workbench.studies.orbits.earth_orbit.report import result_of

    environment = Environment.of(inputs, progress.check)
    flight: Flight
    if inputs.accuracy == "precise":
        from workbench.studies.orbits.earth_orbit.precise import PreciseFlight

        flight = PreciseFlight(environment, progress).fly()
        result = flight.completed(result_of(flight))
    else:
        flight = Flight(environment, progress.check).fly()
        result = result_of(flight)
    if not inputs.rank_thrusters:
        return result

    def offer(ranking: list[Candidate]) -> None:
        progress.partial(lambda: result.model_copy(update={"ranking": ranking}))

    return result.model_copy(update={"ranking": rank(environment, progress, offer)})


_TINY = {
    "altitude_km": 400,
    "phases": [{"type": "transfer", "altitude_km": 402}, {"type": "hold", "days": 0.2}, {"type": "coast", "days": 0.2}],
}

KIND = Kind(
    name="earth-orbit",
    title="Earth orbit",
    family="Orbit",
    summary="Raise, hold and dispose about the Earth: which thruster, how much propellant, and when does it come down?",
    run=run,
    warm_up=(
        _TINY | {"node_local_time_h": 10.5},
        {"a_km": 42164.17, "i_deg": 0, "phases": [{"type": "hold", "days": 2}]},
        _TINY | {"accuracy": "precise", "elements": "osculating", "degree": 4},
    ),
    quick=lambda inputs: inputs.accuracy == "mean" and not inputs.rank_thrusters,
    extras={"what_ifs": ("cycles", "thruster_failure"), "rank_thrusters": ("ranking",)},
    presets=PRESETS,
    starts_with=STARTS_WITH,
    sources=(
        "Gravity field EGM2008 (U.S. National Geospatial-Intelligence Agency)",
        density_table.SOURCE,
        earth_orientation.SOURCE,
        ephemeris.SOURCE,
        "Space weather from CelesTrak (T. S. Kelso)",
    ),
)
