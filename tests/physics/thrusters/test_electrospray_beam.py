import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.physics.constants import G0_M_S2
from workbench.physics.thrusters.electrospray import Beam, emitters_for


@given(st.floats(1e3, 8e5), st.floats(0, 1), st.floats(0.1, 1))
def test_two_species_follow_the_closed_form(second_C_kg, share, efficiency):
    """Benetti et al. 2017, Eqs. 4 and 5, with ε = (q/m)₂/(q/m)₁."""
    ratio = second_C_kg / 8.679e5
    first_s = math.sqrt(2 * 2000 * 8.679e5 * efficiency) / G0_M_S2
    expected_s = first_s * (ratio**0.5 - (ratio**0.5 - ratio) * share) / (1 - (1 - ratio) * share)
    assert Beam([8.679e5, second_C_kg], [share, 1 - share]).isp_s(2000, efficiency) == pytest.approx(expected_s)


@given(st.lists(st.tuples(st.floats(10, 1e7), st.floats(0.01, 1)), min_size=1, max_size=8))
def test_the_jet_never_has_more_power_than_the_supply(species):
    beam = Beam(*zip(*species, strict=True))
    jet_W = beam.thrust_N(3000, 1e-5, 0.8) ** 2 / (2 * beam.flow_kg_s(1e-5))
    assert jet_W == pytest.approx(3000 * 1e-5 * 0.8 * beam.polydispersive_efficiency)
    assert 0 < beam.polydispersive_efficiency <= 1


def test_emitters_are_rounded_up_but_not_for_a_rounding_error():
    assert emitters_for(3 * 0.1, np.array([0.1, 0.09, 5.0])).tolist() == [3, 4, 1]
