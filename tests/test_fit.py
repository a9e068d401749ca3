from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from known import WATER, R, latent_heat, noisy, pairs, pressure

import clapeyron_check as cc

TABLES = Path(cc.__file__).parent / "_papers" / "data" / "tables"
T = np.linspace(300, 380, 25)


def messages(fit, status="warn"):
    return " ".join(finding.message for finding in fit.findings if finding.status == status)


def test_a_straight_line_gives_the_textbooks_value_and_interval():
    ln_p = 20 - 4000 / T + np.random.default_rng(3).normal(0, 0.01, T.size)
    (slope, _), covariance = np.polyfit(1 / T, ln_p, 1, cov=True)
    fit = cc.fit(T, np.exp(ln_p - 10))
    result = fit.latent_heat(1 / np.mean(1 / T))
    assert (fit.model, fit.straight_line, result.value) == (
        "line",
        pytest.approx(-R * slope),
        pytest.approx(-R * slope),
    )
    # Student's t for 23 degrees of freedom. Ours is wider by the curvature that the noise could hide.
    assert 1 <= result.uncertainty / (2.069 * R * np.sqrt(covariance[0, 0])) < 2


def test_precise_data_get_a_curved_model_and_the_reason(cli, write):
    rows = "".join(f"{x},{p}\n" for x, p in zip(T, noisy("Water", T, 1e-4), strict=True))
    run = cli("latent", write("T [K],p [Pa]\n" + rows, "data.csv"), "--substance", "7732-18-5", "--at", "25C", "70C")
    assert "leaves systematic residuals" in run.out
    assert "water (CAS 7732-18-5); M = 18.015 g/mol, Tc = 647.1 K" in run.out
    assert "The value at 298.15 K is extrapolated" in run.out
    assert "straight line" in run.out


@pytest.mark.parametrize("model", ["line", "antoine", "clarke-glew", "wagner"])
def test_each_model_covers_the_true_latent_heat_across_the_range(model):
    fit = cc.fit(T, noisy("Benzene", T, 5e-4), substance="benzene", model=model)
    result = fit.latent_heat(T[::6])
    assert fit.model == model
    assert (np.abs(result.value - latent_heat("Benzene", T[::6])) < 1.1 * result.uncertainty).all()
    assert fit.curve.pressure(340.0) == pytest.approx(pressure("Benzene", 340), rel=0.03 if model == "line" else 1e-3)


@pytest.mark.parametrize(
    ("volumes", "low", "high"), [("ideal", 0.1, 0.2), ("estimated", 0, 0.01), ("coolprop", 0, 1e-3)]
)
def test_what_each_volume_model_costs_at_three_quarters_of_tc(volumes, low, high):
    x = np.linspace(250, 305, 30)
    result = cc.fit(x, noisy("Propane", x, 1e-4), substance="propane", volumes=volumes).latent_heat(277.4)
    error = abs(result.value - latent_heat("Propane", 277.4))
    assert low < error / latent_heat("Propane", 277.4) < high
    assert error < result.uncertainty


def test_the_intervals_cover_about_95_times_in_100():
    x, truth = np.linspace(275, 305, 10), latent_heat("Toluene", 290)
    results = [cc.fit(x, noisy("Toluene", x, 0.01, seed), substance="toluene").latent_heat(290) for seed in range(100)]
    assert 90 <= sum(abs(result.value - truth) < result.uncertainty for result in results) <= 99


@pytest.mark.parametrize("column", ["u(p) [%]", "u(T) [K]"])
def test_a_row_with_a_large_stated_uncertainty_hardly_counts(column):
    p, u = pressure("Water", T), np.full(T.size, 0.01)
    p[-1], u[-1] = 1.2 * p[-1], 30
    weighted = cc.fit({"T [K]": T, "p [Pa]": p, column: u}, substance="water")
    assert weighted.latent_heat(350).value == pytest.approx(latent_heat("Water", 350), rel=0.003)


def test_an_outlier_is_named_and_kept():
    p = noisy("Water", T, 1e-3)
    p[3] *= 1.05
    fit = cc.fit(T, p)
    assert "1 outlier, kept in the fit: 310 K (line 4)" in messages(fit)
    assert fit.straight_line == pytest.approx(-R * np.polyfit(1 / T, np.log(p), 1)[0])


def test_extrapolation_warns_and_widens_the_interval():
    fit = cc.fit(T, noisy("Water", T, 1e-3), substance="water")
    with pytest.warns(cc.RangeWarning, match="extrapolated"):
        far = fit.latent_heat("0.01 degC")
    assert abs(far.value - latent_heat("Water", 273.16)) < far.uncertainty
    assert far.uncertainty > fit.latent_heat(305).uncertainty


def test_there_is_no_latent_heat_above_the_critical_point():
    with pytest.raises(cc.InputError, match="critical temperature is 647"):
        cc.fit(T, noisy("Water", T, 1e-3), substance="water").latent_heat(700)


@pytest.mark.parametrize("substance", ["acetic acid", "formic acid", "hydrogen fluoride"])
def test_an_associating_vapor_is_warned_of(cli, write, substance):
    data = write("T [K],p [kPa]\n300,2.3\n320,6.5\n340,16.4\n", "data.csv")
    assert "This vapor associates" in cli("latent", data, "--substance", substance).out


def test_gauge_pressures_are_pointed_out():
    x = np.linspace(390, 470, 15)
    assert "look like gauge pressures" in messages(cc.fit(x, pressure("Water", x) - 1e5, substance="water"))


@pytest.mark.parametrize(
    ("x", "p", "cause"),
    [
        ([300, 310], [1, 2], "too few points"),
        ([300, 300, 300], [1, 2, 3], "one temperature"),
        ([300, 310, 320], [3, 2, 1], "does not rise"),
        ([300, 310, 320], [1, 2], "one length"),
    ],
)
def test_data_that_give_no_slope_are_a_clear_error(x, p, cause):
    with pytest.raises(cc.InputError, match=cause):
        cc.fit(x, p)


def test_the_ammonia_papers_observations_agree_with_coolprop():
    x = np.array([223.15, 273.15, 323.15])
    result = cc.fit(TABLES / "nh3_table5_observed.csv", substance="ammonia").latent_heat(x)
    assert (np.abs(result.value - latent_heat("Ammonia", x)) < result.uncertainty).all()


def test_the_co2_papers_observations_agree_with_giauque_and_egan():
    result = cc.fit(TABLES / "co2_table02_solid_observed.csv", substance="carbon dioxide").latent_heat("-78.514 degC")
    assert abs(result.value - 573.3 * 44.0095) < result.uncertainty < 0.01 * result.value


def test_handbook_constants_give_a_latent_heat(write):
    result = cc.fit(write('substance = "water"' + WATER)).latent_heat(323.15)
    assert abs(result.value - latent_heat("Water", 323.15)) < result.uncertainty < 0.01 * result.value


def test_a_saved_fit_passes_its_checks_and_gives_the_same_answer(tmp_path):
    fit, path = cc.fit(T, noisy("Water", T, 1e-3), substance="water"), tmp_path / "fit.toml"
    fit.save(path)
    before, after = fit.latent_heat(T), cc.fit(path).latent_heat(T)
    assert after.value == pytest.approx(before.value, rel=1e-9)
    assert after.uncertainty == pytest.approx(before.uncertainty, rel=0.02)
    assert {finding.status for finding in cc.check(path).findings} == {"pass"}


def test_saving_replaces_a_file_only_when_asked(write):
    fit, path = cc.fit(T, noisy("Water", T, 1e-3)), write("mine")
    with pytest.raises(cc.InputError, match="already exists"):
        fit.save(path)
    assert path.read_text() == "mine"
    fit.save(path, overwrite=True)
    assert "[[curve]]" in path.read_text()


def simultaneous(write, heats=1.0, second=1.0):
    x, cold = np.linspace(330, 370, 12), np.linspace(285, 375, 10)
    gas, liquid = (PropsSI(key, "T", cold, "Q", 0, "Toluene") for key in ("Cp0molar", "Cpmolar"))
    return write(f"""
        substance = "toluene"
        [[fit.pressure]]
        name = "static"
        points = {pairs(x, noisy("Toluene", x, 1e-3), "Pa")}
        [[fit.pressure]]
        name = "boiling"
        points = {pairs(x + 5, second * noisy("Toluene", x + 5, 1e-3, 1), "Pa")}
        [[fit.pressure]]
        name = "effusion"
        points = {pairs(x - 5, noisy("Toluene", x - 5, 1e-3, 2), "Pa")}
        [fit.latent_heat]
        name = "calorimeter"
        points = {pairs(x[::4], heats * latent_heat("Toluene", x[::4]), "J/mol")}
        accuracy = "0.3 %"
        [fit.heat_capacity]
        gas.points = {pairs(cold, gas, "J/(mol K)")}
        condensed.points = {pairs(cold, liquid, "J/(mol K)")}
    """)


def test_consistent_sets_are_fitted_together_and_carried_to_298_k(cli, write):
    result = cli("latent", simultaneous(write), "--json").json
    assert [finding["status"] for finding in result["findings"] if finding["check"] == "agreement"] == ["pass"] * 5
    standard = result["fits"][0]["standard_enthalpy"]
    ideal_gas, liquid = (PropsSI("Hmolar", "T", 298.15, *state, "Toluene") for state in (("P", 1), ("Q", 0)))
    assert abs(standard["value"] - (ideal_gas - liquid)) < standard["uncertainty"] < 0.02 * standard["value"]
    assert 0 < standard["step_uncertainty"] < standard["uncertainty"]


@pytest.mark.parametrize(("fault", "name"), [({"heats": 1.03}, "calorimeter"), ({"second": 1.01}, "boiling")])
def test_the_set_that_disagrees_is_named(write, fault, name):
    assert f"{name} disagrees with the rest" in messages(cc.fit(simultaneous(write, **fault)))


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_plots_are_saved_on_request(cli, root, tmp_path, kind, start):
    assert cli("latent", root / "examples" / "solid_co2.toml", "--plot", f"fit.{kind}").status == 0
    assert (tmp_path / f"fit.{kind}").read_bytes().startswith(start)


def test_an_implausible_latent_heat_is_pointed_out():
    assert "entropy of vaporization" in messages(cc.fit(T[:12], pressure("Water", T[:12]) + 1e5))  # air in the flask


def test_where_two_curves_hold_neither_is_taken_silently(cli, cases):
    case = cases / "early_switch.toml"
    solid, liquid = cli("latent", case, "--at", "0C", "--json").json["latent_heat"]
    assert solid["value"] - liquid["value"] == pytest.approx(6007, abs=20)
    with pytest.raises(cc.InputError, match="several curves"):
        cc.fit(case).latent_heat(273.15)
