import numpy as np
import pytest
from known import WATER, antoine

CELSIUS = range(1, 101)


@pytest.fixture
def judge(check, write):
    def judge(cells, kind="calculated", case=WATER):
        write("t [degC],p [mmHg]\n" + "".join(f"{t},{cell}\n" for t, cell in cells.items()), "table.csv")
        return check(case + f'table = {{ file = "table.csv", kind = "{kind}" }}', "table")

    return judge


@pytest.fixture
def cells():
    return {t: f"{antoine(t):.2f}" for t in CELSIUS}


def test_a_rightly_rounded_table_passes(judge, cells):
    (finding,) = judge(cells)
    assert finding.status == "pass"
    assert "100 of 100 cells" in finding.message


@pytest.mark.parametrize(
    ("printed", "cause"), [("92.03", "transposed"), ("9230", "decimal point"), ("92.80", "wrong digit")]
)
def test_an_isolated_slip_gets_its_likely_value_and_cause(judge, cells, printed, cause):
    assert cells[50] == "92.30"
    (finding,) = judge(cells | {50: printed})
    assert (finding.status, finding.temperature, finding.repairs[0].text) == ("fail", pytest.approx(323.15), "92.30")
    assert cause in finding.repairs[0].change
    assert "line 51" in finding.message


def test_a_systematic_run_is_one_finding(judge, cells):
    (finding,) = judge(cells | {t: f"{antoine(t) + 0.05:.2f}" for t in range(40, 60)})
    assert "20 cells from 40 °C to 59 °C run high" in finding.message


def test_coarser_rounding_is_seen_and_is_no_fault(judge, cells):
    (finding,) = judge(cells | {t: f"{round(2 * antoine(t)) / 2:.2f}" for t in range(70, 101)})
    assert finding.status == "pass"
    assert "steps of 0.5 mmHg from 70 °C" in finding.notes[0]


@pytest.mark.parametrize("kind", ["calculated", "observed"])
def test_swapped_rows_are_named(judge, cells, kind):
    finding = judge(cells | {20: cells[30], 30: cells[20]}, kind)[0]
    assert "20 °C (line 21) and 30 °C (line 31) have each other's values" in finding.message


def test_a_table_mends_its_equation(judge, cells):
    (finding,) = judge(cells, case=WATER.replace("233.426", "233.246"))
    assert finding.repairs[0].text == "log10(p) = 8.07131 - 1730.63/(t + 233.426)"


@pytest.fixture
def observations():
    noise = np.random.default_rng(1).normal(1, 0.001, 101)
    return {t: f"{antoine(t) * noise[t]:.4f}" for t in CELSIUS}


def test_observations_are_judged_by_their_scatter_and_not_their_digits(judge, observations):
    (finding,) = judge(observations, "observed")
    rms = np.sqrt(np.mean([(float(p) / antoine(t) - 1) ** 2 for t, p in observations.items()]))
    assert finding.status == "pass"
    assert f"rms {100 * rms:.2g} %" in finding.message


def test_an_outlying_observation_is_named(judge, observations):
    (finding,) = judge(observations | {50: "93.1500"}, "observed")
    assert (finding.status, finding.temperature) == ("warn", pytest.approx(323.15))


def test_observations_beyond_the_accuracy_fail(judge, observations):
    (finding,) = judge({t: f"{1.03 * float(p):.4f}" for t, p in observations.items()}, "observed")
    assert (finding.status, finding.deviation) == ("fail", pytest.approx(0.03, abs=0.004))


def test_a_table_computed_with_another_ice_point_says_so(judge):
    case = WATER.replace("t + 233.426", "T - 39.724")
    repair = judge({t: f"{antoine(t - 0.05):.2f}" for t in CELSIUS}, case=case)[0].repairs[0]
    assert (repair.part, repair.text) == ("ice_point", '"273.10 K"')
