"""Tables of several test campaigns, made with the hall study so that the right values are known."""

import numpy as np
import pytest

from workbench.errors import InputError
from workbench.studies.core import kind_named

FIT, HALL = kind_named("thruster-fit"), kind_named("hall")
SETTINGS = [(150, 3), (180, 6), (220, 4.5), (260, 7), (300, 5), (350, 4), (400, 6), (200, 3.5)]
TWO = {"new": (SETTINGS, 30), "worn": (SETTINGS[:4], 90)}


def sheet(campaigns, header="Campaign", noise=0.0, first_row_only=False):
    lines, chance = [f"{header},Voltage (V),Anode flow (mg/s),Thrust (mN)"], np.random.default_rng(1)
    for name, (settings, loss_V) in campaigns.items():
        for at, (volts, flow) in enumerate(settings):
            true = HALL.compute(
                divergence_efficiency=0.85, voltage_loss_V=loss_V, anode_voltage_V=volts, anode_flow_mg_s=flow
            )
            thrust = true.thrust_mN * (1 + noise * chance.normal())
            lines.append(f"{'' if first_row_only and at else name},{volts},{flow},{thrust}")
    return "\n".join(lines)


@pytest.mark.parametrize("form", [{}, {"header": "dataset"}, {"first_row_only": True}])
@pytest.mark.parametrize("how", [{"free_more": True}, {"per_campaign": ["voltage_loss_V"]}])
def test_the_value_of_each_campaign_is_found(form, how):
    result = FIT.compute(table=sheet(TWO, **form), **how)
    assert result.edits == pytest.approx({"divergence_efficiency": 0.85, "voltage_loss_V": 30}, rel=1e-4)
    (other,) = result.other_campaigns
    assert (result.campaign, other.campaign, other.key) == ("new", "worn", "voltage_loss_V")
    assert other.value == pytest.approx(90, rel=1e-4)
    assert result.covariance.shape == (2, 2)
    assert [row[0] for row in result.tables()["parameters"].rows][1:] == ["Voltage loss in new", "Voltage loss in worn"]
    band = result.compared["thrust_mN"].bands["anode_voltage_V"]
    assert band.moved[8:] == pytest.approx(band.moved[:4], rel=1e-4)  # both are drawn as the main campaign


def test_which_campaign_is_applied_must_be_said():
    evaluated = FIT.compute(table=sheet(TWO), free_more=True)
    assert (evaluated.status, evaluated.not_checked) == ("caution", ["which campaign is meant: 'new' (most rows)"])
    worn = FIT.compute(table=sheet(TWO), free_more=True, campaign="worn")
    assert (worn.status, worn.edits["voltage_loss_V"]) == ("good", pytest.approx(90, rel=1e-4))
    with pytest.raises(InputError, match=r"campaign: No row is of the campaign 'wron'.*worn"):
        FIT.compute(table=sheet(TWO), campaign="wron")


def test_campaigns_that_only_scatter_share_their_values():
    table = sheet({"May": (SETTINGS * 2, 50), "June": (SETTINGS, 50)}, noise=0.08)
    assert FIT.compute(table=table, free_more=True).other_campaigns == []


def test_what_the_model_explains_is_not_put_down_to_the_campaign():
    result = FIT.compute(table=sheet({"low": (SETTINGS[:3], 110), "high": (SETTINGS[3:7], 110)}), free_more=True)
    assert (result.campaign, result.edits["voltage_loss_V"]) == (None, pytest.approx(110, rel=1e-4))


def test_a_stored_fit_still_takes_all_rows_as_one():
    result = FIT.compute(table=sheet(TWO))
    assert (result.parameter_keys, result.campaign) == (["divergence_efficiency"], None)
    assert "free_more" in result.warnings[-1]


def test_values_for_each_campaign_need_a_column_of_them():
    table, asked = sheet(TWO, header="Thruster state"), {"per_campaign": ["voltage_loss_V"]}
    assert "values for each campaign" in FIT.compute(table=table, **asked).not_checked
    matched = FIT.compute(table=table, **asked, columns=[{"column": "1", "quantity": "campaign"}])
    assert matched.other_campaigns[0].value == pytest.approx(90, rel=1e-4)
    with pytest.raises(InputError, match="per_campaign: 'loss' is not a number"):
        FIT.compute(table=table, per_campaign=["loss"])
