"""Inputs and wording that the constellation studies share."""

import math
from collections.abc import Mapping
from typing import Any, Unpack

from workbench.errors import InputError, located
from workbench.physics.bodies import BODIES, Body
from workbench.physics.coverage.fleet import Shell
from workbench.physics.coverage.geometry import WHOLE_BODY, Band, Region
from workbench.physics.coverage.link import Radio
from workbench.physics.coverage.walker import FORM, MOST_SATELLITES, Walker
from workbench.studies.core import BaseInputs, choice, flag, integer, number, rows, text
from workbench.studies.core.inputs import Placement

PAPER_SHELL = Shell(Walker(60, 24, 4, 1), 4000.0)
PAPER_MASK_DEG, PAPER_FOLD = 10.0, 4
# e² = 1 − (5/3)·cos² i
FROZEN = {"walker": "51.7:8/2/1", "radius_km": 6540.0, "e": 0.6, "argp_deg": 90.0, "region": "south-cap"}
NEW_STUDY = {"j2": True}  # a file that leaves it out means two-body orbits
GNSS_LINK = {"transmit_power_W": 27.0, "transmit_gain_dBi": 13.0}
USUAL_RADIUS_KM = {"moon": 4000.0, "earth": 26560.0, "mars": 8000.0}
DOP_LABELS = {"pdop": "PDOP", "gdop": "GDOP", "hdop": "HDOP", "vdop": "VDOP"}
LOWEST_ALTITUDE_KM = 1.0


def body_input() -> Any:
    return choice("moon", "Body", {key: body.name for key, body in BODIES.items()}, "The body that is covered.")


def walker_input(**more: Unpack[Placement]) -> Any:
    help = "Inclination in degrees, then satellites, planes and phasing. Each plane leads the last by 360°·F/T."
    return text("60:24/4/1", "Walker i:T/P/F", help, FORM, **more)


def radius_input(**more: Unpack[Placement]) -> Any:
    help = "From the body's centre; for an eccentric orbit, the semi-major axis."
    return number(4000.0, "Orbit radius", "km", 1000, 1e6, help, slider=(1800, 45000), log=True, **more)


def mask_input() -> Any:
    help = "A satellite lower than this above the horizon is not in view."
    return number(PAPER_MASK_DEG, "Elevation mask", "°", 0, 89, help, slider=(0, 45))


def fold_input(**more: Unpack[Placement]) -> Any:
    return integer(
        PAPER_FOLD, "Needed in view", 1, 100, "4 for positioning, 1 for communication.", slider=(1, 8), **more
    )


def half_angle_input() -> Any:
    help = "Of a sensor's cone or an antenna's beam about the nadir. Left out: all that is above the mask."
    return number(None, "Cone half-angle", "°", 0.01, 90, help, slider=(1, 70))


def need_input() -> Any:
    help = "Enough satellites in view at all times, or a look now and then. A sensor needs a revisit by default."
    return choice("continuous", "Need", {"continuous": "Always in view", "revisit": "Revisit"}, help)


def revisit_limit_input(default: float | None, otherwise: str = "") -> Any:
    help = f"The longest that any place may wait between looks.{otherwise}"
    more: Placement = {"when": {"need": ("revisit",)}, "if_default": "" if default is None else "caution"}
    return number(default, "Revisit limit", "h", 0.01, 720, help, slider=(0.2, 240), log=True, **more)


def j2_input(**more: Unpack[Placement]) -> Any:
    help = "The Earth's bulge turns the planes and the apsides. The orbit radius is then a mean semi-major axis."
    more["if_default"] = "show"
    return flag(False, "J₂", help, **more)


def half_angle_rad(half_angle_deg: float | None) -> float:
    return math.radians(half_angle_deg or 90)


def pattern_input(**more: Unpack[Placement]) -> Any:
    options = {"delta": "Delta", "star": "Star"}
    return choice("delta", "Pattern", options, "The nodes spread over 360° (delta) or over 180° (star).", **more)


def eccentricity_input(**more: Unpack[Placement]) -> Any:
    help = "About the Moon, e = √(1 − 5/3·cos² i) with the periapsis at 90° or 270° is frozen against the Earth's pull."
    return number(0.0, "Eccentricity", "", 0, 0.95, help, **more)


def periapsis_input(**more: Unpack[Placement]) -> Any:
    return number(0.0, "Argument of periapsis", "°", -360, 360, "90° puts the apoapsis in the south.", **more)


def node_input(**more: Unpack[Placement]) -> Any:
    return number(0.0, "First node", "°", -360, 360, "Longitude of the first plane's node at the start.", **more)


def dop_input(**more: Unpack[Placement]) -> Any:
    return choice("pdop", "Limited DOP", DOP_LABELS, "The dilution of precision that the limit applies to.", **more)


class ShellRow(BaseInputs):
    walker: str = walker_input()
    radius_km: float = radius_input()
    pattern: str = pattern_input()
    e: float = eccentricity_input()
    argp_deg: float = periapsis_input()
    raan_deg: float = node_input()
    mean_anomaly_deg: float = number(0.0, "First anomaly", "°", -360, 360, "Mean anomaly of the first satellite.")


def shells_input(**more: Unpack[Placement]) -> Any:
    return rows([], "Further shells", ShellRow, "More Walker patterns, each with its own orbit.", most=20, **more)


def require_above_surface(body: Body, radius_km: float, e: float = 0.0) -> None:
    least_km = body.radius_km + LOWEST_ALTITUDE_KM
    if radius_km * (1 - e) >= least_km:
        return
    surface = f"the surface ({body.name}: radius {body.radius_km:.7g} km)"
    where = "below" if radius_km * (1 - e) < body.radius_km else f"within {LOWEST_ALTITUDE_KM:g} km of"
    if radius_km < least_km:
        raise InputError(
            f"An orbit of radius {radius_km:g} km lies {where} {surface}. Allowed: {least_km:.7g} km or more, "
            "from the centre.",
            key="radius_km",
        )
    raise InputError(
        f"The periapsis, at a radius of {radius_km * (1 - e):.6g} km, lies {where} {surface}. "
        f"Allowed: 0 to {int(1e4 * (1 - least_km / radius_km)) / 1e4:g}.",
        key="e",
    )


def _shell(body: Body, given: Any) -> Shell:
    with located(key="walker"):
        walker = Walker.parse(given.walker, star=given.pattern == "star")
    require_above_surface(body, given.radius_km, given.e)
    anomaly_deg = getattr(given, "mean_anomaly_deg", 0.0)
    return Shell(walker, given.radius_km, given.e, given.argp_deg, given.raan_deg, anomaly_deg)


def shells_of(body: Body, inputs: Any) -> list[Shell]:
    """The study's own shell and its further ones. An impossible pattern is refused with the reason."""
    shells = [_shell(body, inputs)]
    for position, row in enumerate(inputs.shells, start=1):
        try:
            shells.append(_shell(body, row))
        except InputError as error:
            raise InputError(f"Row {position}, {error}", key="shells") from error
    if (total := sum(shell.walker.satellites for shell in shells)) > MOST_SATELLITES:
        raise InputError(f"The shells have {total} satellites. Allowed: up to {MOST_SATELLITES}.", key="shells")
    return shells


def dependent_defaults(given: Mapping[str, Any]) -> dict[str, Any]:
    """A radius that suits the body. A cone with no radio is a sensor's, and one sensor in view makes a look."""
    sensor = given.get("half_angle_deg") is not None and not given.keys() & _RADIO_KEYS
    payload = given.get("payload", "sensor" if sensor else "radio")
    revisit = given.get("max_revisit_h") is not None or (payload == "sensor" and given.get("fold", 1) == 1)
    radius_km = USUAL_RADIUS_KM[given.get("body", "moon")]
    return {"radius_km": radius_km, "payload": payload, "need": "revisit" if revisit else "continuous"}


REGIONS = {"global": "Whole body", "south-cap": "South polar cap", "north-cap": "North polar cap", "band": "Band"}


def region_input(sites: bool = True) -> Any:
    return choice("global", "Region", REGIONS | ({"sites": "Sites"} if sites else {}), "Where coverage is needed.")


class RegionInputs(BaseInputs):
    """For a study that also has `region`."""

    cap_latitude_deg: float = number(
        80.0, "Cap beyond", "°", 0, 90, "The latitude of the cap's edge, without its sign.",
        when={"region": ("south-cap", "north-cap")},
    )  # fmt: skip
    south_deg: float = number(-60.0, "From latitude", "°", -90, 90, "The southern edge.", when={"region": ("band",)})
    north_deg: float = number(60.0, "To latitude", "°", -90, 90, "The northern edge.", when={"region": ("band",)})

    def band(self, region: str) -> Band:
        if region == "band" and self.south_deg > self.north_deg:
            problem = f"The band ends south of its start. Allowed: {self.south_deg:g} to 90°."
            raise InputError(problem, key="north_deg")
        cap = self.cap_latitude_deg
        bands = {"south-cap": (-90.0, -cap), "north-cap": (cap, 90.0), "band": (self.south_deg, self.north_deg)}
        return bands.get(region, WHOLE_BODY)


class SiteRow(BaseInputs):
    name: str = text("", "Name", "What the verdict and the tables call the site.")
    latitude_deg: float = number(0.0, "Latitude", "°", -90, 90, "Positive to the north.")
    longitude_deg: float = number(0.0, "Longitude", "°", -180, 360, "Positive to the east.")


class SitesInputs(RegionInputs):
    """For a study whose `region` may also be "sites"."""

    sites: tuple[SiteRow, ...] = rows([], "Sites", SiteRow, "The places to cover.", when={"region": ("sites",)})

    @classmethod
    def new_preset(cls, **values: Any) -> dict[str, Any]:
        return cls.preset(**NEW_STUDY, **values)

    def area(self) -> Region:
        if not self.applies("sites"):
            return Region(self.band(dict(self)["region"]))
        if not self.sites:
            raise InputError("The region has no site. Give at least one, with its latitude and longitude.", key="sites")
        places = tuple((site.latitude_deg, site.longitude_deg) for site in self.sites)
        return Region((min(places)[0], max(places)[0]), places)

    def area_text(self) -> str:
        if not (places := (area := self.area()).sites_deg):
            return band_text(area.band)
        return f"at {self.name_of(*places[0])}" if len(places) == 1 else f"at all {len(places)} sites"

    def name_of(self, latitude_deg: float, longitude_deg: float) -> str:
        place = place_text(latitude_deg, longitude_deg)
        here = (site for site in self.sites if place_text(site.latitude_deg, site.longitude_deg) == place)
        return next((site.name for site in here if site.name and self.applies("sites")), place)


_LINK: Placement = {"group": "Link", "when": {"payload": ("radio",)}}
_DECIDING: Placement = {**_LINK, "if_default": "show"}


class RadioInputs(BaseInputs):
    payload: str = choice(
        "radio", "Payload", {"radio": "Radio", "sensor": "Sensor"},
        "A radio must close its link to the user; a sensor has none. A cone with no radio stated is a sensor's.",
        group="Link",
    )  # fmt: skip
    transmit_power_W: float = number(
        10.0, "Transmitted power", "W", 1e-6, 1e6, "Radio power into the antenna.", slider=(0.1, 300), log=True,
        **_DECIDING,
    )  # fmt: skip
    frequency_MHz: float = number(
        1575.42, "Frequency", "MHz", 1, 1e6, "1575.42 MHz is GPS L1.", slider=(100, 40000), log=True, **_LINK
    )
    transmit_gain_dBi: float = number(
        0.0, "Satellite antenna", "dBi", -50, 120, "Gain towards the footprint's edge.", slider=(-5, 30), **_LINK
    )
    receive_gain_dBi: float = number(
        0.0, "User antenna", "dBi", -50, 120, "Gain at the elevation mask.", slider=(-5, 30), **_LINK
    )
    other_losses_dB: float = number(
        0.0, "Other losses", "dB", 0, 100, "Cables, polarisation and atmosphere.", slider=(0, 10), **_LINK
    )
    sensitivity_dBW: float = number(
        -160.0, "Receiver needs", "dBW", -250, 0, "The weakest usable signal.", slider=(-190, -120), **_DECIDING
    )

    @property
    def states_radio(self) -> bool:
        return bool(self.origin.given & _RADIO_KEYS)

    def radio(self) -> Radio:
        gain_dB = self.transmit_gain_dBi + self.receive_gain_dBi - self.other_losses_dB
        return Radio(self.transmit_power_W, self.frequency_MHz, gain_dB, self.sensitivity_dBW)


_RADIO_KEYS = RadioInputs.model_fields.keys() - {"payload"} | {"wanted_margin_dB", "min_link_margin_dB"}


def latitude_text(latitude_deg: float) -> str:
    return f"{round(abs(latitude_deg), 1):g}°{'S' if latitude_deg < -0.05 else 'N'}"


def place_text(latitude_deg: float, longitude_deg: float) -> str:
    longitude_deg = (longitude_deg + 180) % 360 - 180
    return f"{latitude_text(latitude_deg)} {round(abs(longitude_deg), 1):g}°{'W' if longitude_deg < -0.05 else 'E'}"


def band_text(band: Band) -> str:
    if band[0] == band[1]:
        return f"at {latitude_text(band[0])}"
    return "everywhere" if band == WHOLE_BODY else f"from {latitude_text(band[0])} to {latitude_text(band[1])}"


def duration_text(hours: float) -> str:
    return f"{hours * 60:.3g} min" if hours < 1 else f"{hours:.3g} h" if hours < 72 else f"{hours / 24:.3g} days"


def share_text(share: float) -> str:
    """A share that falls short of the whole never reads 100 %."""
    return "over 99.99 %" if share > 0.9999 else f"{100 * share:.{2 if share > 0.99 else 1}f} %"
