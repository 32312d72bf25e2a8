import pytest

from workbench.errors import InputError
from workbench.jobs.batch import run_studies
from workbench.project.document import Project
from workbench.project.rewrite import rewrite


def _run(**studies):
    return dict(run_studies(Project(rewrite("", {"study": studies})), use_cache=False))


def _spray(**values):
    return {"kind": "electrospray", **values}


def test_a_link_follows_a_result_whatever_the_order_in_the_file():
    done = _run(drag={"kind": "feasibility", "isp_s": {"link": "spray.isp_s"}}, spray=_spray())
    assert done["drag"].inputs.isp_s == done["spray"].result.isp_s == pytest.approx(4239.1, abs=0.1)


def test_a_link_converts_units():
    done = _run(a=_spray(), b=_spray(target_thrust_mN={"link": "a.thrust_per_emitter_uN"}))
    assert done["b"].inputs.target_thrust_mN == pytest.approx(0.4527e-3, rel=1e-4)


def test_links_reach_inputs_rows_and_ranges():
    done = _run(
        a=_spray(efficiency=0.25, emitter_voltage_V=1800),
        b=_spray(species=[{"current_fraction": {"link": "a.efficiency"}}, {"current_fraction": 0.75}]),
        c={
            "kind": "trade",
            "study": "b",
            "x": "emitter_voltage_V",
            "x_values": {"start": {"link": "a.emitter_voltage_V"}, "stop": 2000, "step": 100},
        },
    )
    assert done["c"].inputs.study.inputs.species[0].current_fraction == 0.25
    assert done["c"].inputs.x_values == (1800, 1900, 2000)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("sprey.isp_s", "Did you mean 'spray'"),
        ("spray.isp", "Did you mean 'isp_s'"),
        ("spray.fits", "no number to give"),
        ("spray.isp_s", "From 'spray.isp_s': 4239.*out of range"),
        ("spray", "A link is written"),
        (3, "A link is written"),
    ],
)
def test_a_bad_link_names_study_and_key(link, words):
    with pytest.raises(InputError, match=f"study 'b': efficiency: .*{words}"):
        _run(spray=_spray(), b=_spray(efficiency={"link": link}))


def test_bad_input_is_refused_before_anything_runs(gate):
    with pytest.raises(InputError, match="study 'b': burn_days"):
        _run(slow={"kind": "ecr"}, b=_spray(target_thrust_mN={"link": "slow.thrust_mN"}, burn_days=-1))
    assert gate.runs == []
