"""Designs that cannot fly, each beside its nearest sound neighbour."""

import math

import pytest

import workbench
from tests.studies.spacecraft.test_spacecraft import BURN, SAT
from workbench.physics.earth import model
from workbench.studies.core import kind_named

CRAFT = {"kind": "spacecraft", **SAT, "array_power_W": 200, "propellant_kg": 0.5, "drag_area_m2": 0.09}
LEO = {"kind": "earth-orbit", "spacecraft": CRAFT, "epoch": "2020-01-01", "altitude_km": 350, "what_ifs": False}


def burn(delta_v_m_s, **more):
    return {"type": "delta-v", "delta_v_m_s": delta_v_m_s, **more}


def mission(*phases, **more):
    return workbench.run("mission", spacecraft=CRAFT, phases=list(phases), **more)


@pytest.mark.parametrize(
    ("override", "phrase"),
    [
        ({"power_W": 25}, "less power than the thruster draws for that thrust"),
        ({"rated_impulse_Ns": 1e6}, "a rating above the thruster's"),
        ({"thrusters": 3}, "more thrusters than the spacecraft has"),
    ],
)
def test_an_override_cannot_improve_the_thruster_unseen(override, phrase):
    assert mission(burn(100), **override)["not_checked"] == [phrase]


def test_an_override_may_ask_less_of_the_thruster():
    assert mission(burn(100), power_W=25, thrust_mN=1, rated_impulse_Ns=10_000)["status"] == "good"


def test_a_sized_load_must_fit_what_the_spacecraft_carries():
    assert mission(burn(300), sizing="propellant")["status"] == "good"
    assert mission(burn(600), sizing="propellant")["not_checked"] == ["more propellant than the spacecraft has"]


def test_a_thruster_that_fires_has_not_been_dropped():
    assert mission({"type": "drop", "dropped_kg": 10}, burn(100))["status"] == "good"
    result = mission({"type": "drop", "dropped_kg": 19}, burn(100))
    assert result["status"] == "bad" and "propulsion alone weighs" in result["verdict"]


def test_a_chemical_burn_is_held_to_chemistry_and_to_the_mass():
    def chemical(delta_v_m_s, isp_s):
        return mission(burn(delta_v_m_s, engine="chemical"), chemical_isp_s=isp_s, chemical_thrust_N=1)

    assert chemical(300, 220)["status"] == "good"
    assert chemical(3000, 220)["not_checked"] == ["room for the propellant"]
    assert chemical(300, 2000)["status"] == "bad"
    assert "no chemical engine" in workbench.run("earth-escape", chemical_isp_s=2000)["verdict"]


def test_nothing_flies_after_its_reentry(run_project):
    before, after = ({"kind": "mission", "phases": [{"study": name} for name in order]} for order in ("bd", "db"))
    down = LEO | {"phases": [{"type": "dispose", "within_years": 5}]}
    coast = LEO | {"phases": [{"type": "coast", "days": 10}]}
    later = {"kind": "mission", "phases": [{"study": "c"}, {"study": "b"}]}
    results = run_project(sat=CRAFT, b=BURN, c=coast, d=down, before=before, after=after, later=later)
    assert [results[name].status for name in ("before", "later", "after")] == ["good", "good", "bad"]
    assert "'b' comes after the re-entry in 'd'" in results["after"].verdict


def test_switching_the_shadow_off_does_not_excuse_the_battery(run_project):
    held = LEO | {"eclipse": False, "phases": [{"type": "hold", "days": 30}]}
    results = run_project(sound=held, dark=held | {"spacecraft": CRAFT | {"battery_Wh": 3}})
    assert (results["sound"].not_checked, results["dark"].not_checked) == ([], ["eclipses"])


@pytest.mark.parametrize(("key", "words"), [("battery_Wh", "has none"), ("propellant_kg", "carries no propellant")])
def test_a_supply_of_nothing_is_told_in_words(key, words):
    result = workbench.run("feasibility", spacecraft=CRAFT | {key: 0}, altitude_km=400, sunlit_fraction=0.62)
    assert result["status"] == "bad" and words in result["verdict"]


def test_weather_that_is_stated_but_not_flown_is_a_caution(run_project):
    calm = {"kind": "feasibility", "spacecraft": CRAFT, "altitude_km": 350, "life_years": 1, "sunlit_fraction": 0.62}
    calm |= {"f107_sfu": 70, "ap": 5}
    results = run_project(calm=calm, dated=calm | {"launch": "2014-01-01"}, stormy=LEO | {"f107_sfu": 250})
    assert results["calm"].status == "good"
    assert results["dated"].not_checked == ["the solar activity at that launch"]
    assert results["stormy"].not_checked == ["the stated solar activity"]


def test_a_hold_fires_once_for_each_crossing_of_its_band(run_project):
    held = LEO | {"altitude_km": 300, "phases": [{"type": "hold", "days": 200}]}
    results = run_project(held=held, worn=held | {"spacecraft": CRAFT | {"rated_cycles": 5}})
    hohmann_m_s = 1e3 * (math.sqrt(398_600.44 / 6673.137) - math.sqrt(398_600.44 / 6678.137))
    assert results["held"].firings == pytest.approx(results["held"].delta_v_m_s / hohmann_m_s, rel=0.1)
    assert (results["held"].status, results["worn"].status) == ("good", "bad")


def test_stated_sunlight_does_not_excuse_the_battery_in_the_eclipse_season():
    leo = {"altitude_km": 400, "life_years": 2, "f107_sfu": 150, "ap": 15, "sunlit_fraction": 1}
    assert workbench.run("feasibility", spacecraft=CRAFT, **leo)["status"] == "good"
    assert workbench.run("feasibility", spacecraft=CRAFT | {"battery_Wh": 3}, **leo)["not_checked"] == ["eclipses"]


def test_array_and_battery_must_fit_the_mass():
    result = workbench.run("spacecraft", **SAT | {"mass_kg": 4, "array_power_W": 5000})
    assert result["not_checked"] == ["room for array and battery"]


def _held(**craft):
    phases = [{"type": "hold", "days": 30}]
    return {**LEO, "spacecraft": CRAFT | craft, "phases": phases}


@pytest.mark.parametrize(
    ("craft", "phrase"),
    [
        ({"drag_area_m2": 0.0005}, "a drag area too small for the body"),
        ({"drag_area_m2": 0.09, "volume_m3": 1.0}, "a drag area too small for the body"),
        ({"array_power_W": 5000}, "a drag area too small for the array"),
        ({"drag_coefficient": 0.5}, "drag coefficient"),
        ({"drag_coefficient": 9}, "drag coefficient"),
        ({"bus_power_W": 0, "battery_Wh": 0}, "the bus in shadow"),
    ],
)
def test_figures_that_no_spacecraft_has_are_not_good(craft, phrase, run_project):
    low = {"kind": "feasibility", "altitude_km": 380, "life_years": 0.5, "spacecraft": CRAFT | craft}
    results = run_project(sound=_held(), odd=_held(**craft), sized=low)
    assert results["sound"].status == "good"
    assert results["odd"].status == "caution" and phrase in results["odd"].not_checked
    assert phrase in results["sized"].not_checked


def test_a_sail_must_weigh_something(run_project):
    def fall(area_m2):
        return {
            **LEO,
            "spacecraft": CRAFT | {"drag_area_m2": area_m2},
            "altitude_km": 900,
            "phases": [{"type": "coast"}],
        }

    results = run_project(sail=fall(25), slip=fall(2500))
    assert (results["sail"].status, results["slip"].not_checked) == (
        "good",
        ["a drag area too large for the mass"],
    )


@pytest.mark.parametrize(
    ("second", "between", "gap_m_s"),
    [
        ({}, [], None),
        ({"altitude_km": 450}, [], 56.6),  # the difference of the circular speeds
        ({"altitude_km": 450}, [burn(57)], None),
        ({"altitude_km": 450}, [burn(5)], 56.6),
        ({"i_deg": 52}, [], 211),  # π/2 · 7697 m/s · 1°
    ],
)
def test_a_flight_starts_where_the_last_one_ended(second, between, gap_m_s, run_project):
    first = _held() | {"i_deg": 51}
    both = {"kind": "mission", "phases": [{"study": "a"}, *between, {"study": "b"}]}
    result = run_project(a=first, b=first | second, both=both)["both"]
    said = [warning for warning in result.warnings if "Getting there" in warning]
    if gap_m_s is None:
        assert (said, result.status) == ([], "good")
    else:
        assert float(said[0].split("about ")[1].split()[0]) == pytest.approx(gap_m_s, rel=0.02)
        assert "the way from 'a' to 'b'" in result.not_checked


@pytest.mark.parametrize(
    ("craft", "name"),
    [
        ({"array_power_W": 25}, "Least mean power of the array"),
        ({"battery_Wh": 5}, "Bus energy in shadow"),
        ({"drag_area_m2": 30}, "Drag against the thrust in the hold"),
    ],
)
def test_the_tightest_margin_is_the_one_that_fails(craft, name):
    values = {key: value for key, value in _held(**craft).items() if key != "kind"}
    result = kind_named("earth-orbit").compute(**values)
    tightest = min(result.margins, key=lambda margin: margin.share)
    assert (result.status, tightest.name) == ("bad", name)
    assert tightest.share < 0


def test_a_hold_that_lasts_through_a_storm_has_no_negative_margin():
    """The storm of May 2024 about doubled the drag for a day."""
    values = {key: value for key, value in _held(drag_area_m2=1.2).items() if key != "kind"}
    result = kind_named("earth-orbit").compute(**values | {"epoch": "2024-05-01", "hold_band_km": 20})
    log = result.history.log
    assert (log[:, model.DRAG_MN] > log[:, model.REACH_MN]).any() and result.status != "bad"
    assert min(margin.share for margin in result.margins) > 0
