"""`qualcheck claim`. The figures are χ²(C; 2) / 2T = −ln(1 − C) / T, with Arrhenius by hand."""

import json
import math

import pytest

FLAGS = {
    "--devices": "77",
    "--duration": "1000",
    "--failures": "0",
    "--test-temperature": "125",
    "--use-temperature": "55",
    "--activation-energy": "0.7",
    "--confidence": "60",
}


def fit(confidence, energy, use):
    factor = math.exp(energy / 8.617333262e-5 * (1 / (use + 273.15) - 1 / 398.15))
    return -1e9 * math.log(1 - confidence) / (77_000 * factor)


@pytest.fixture
def claim(run):
    def run_claim(figure, *more, **changed):
        flags = FLAGS | {f"--{name.replace('_', '-')}": value for name, value in changed.items()}
        status, out, err = run("claim", figure, *(word for pair in flags.items() for word in pair), *more)
        return status, " ".join(out.split()), err

    return run_claim


def test_a_claim_that_holds_is_carried_to_the_buyers_assumptions(claim):
    status, out, _ = claim("153", my_temperature="70", my_activation_energy="0.5", my_confidence="90")
    assert status == 0
    assert f"which give {fit(0.6, 0.7, 55):.1f} FIT" in out
    assert f"On your assumptions it is {round(fit(0.9, 0.5, 70), -1):.0f} FIT" in out
    assert "0.7 eV → 0.5 eV" in out


def test_a_claim_ten_times_too_good_fails(claim):
    status, out, _ = claim("15.3")
    assert status == 1
    assert "factor of 10" in out


def test_failures_in_the_test_do_not_fail_a_claim_that_allows_for_them(claim):
    assert claim("520", failures="2")[0] == 0


def test_no_failure_gives_no_point_estimate(claim):
    assert claim("153", confidence="none")[0] == 3


def test_units_may_be_written_and_the_result_saved(claim, tmp_path):
    claim(
        "153 FIT", "-o", tmp_path / "r.json", test_temperature="398.15 K", duration="1 kh", confidence="60 %"
    )
    result = json.loads((tmp_path / "r.json").read_text("utf-8"))
    assert result["claims"]["data_sheet"]["recomputed"] == pytest.approx(fit(0.6, 0.7, 55))


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("devices", "0"),
        ("duration", "5 mA"),
        ("failures", "78"),
        ("use_temperature", "-300"),
        ("activation_energy", "0,7"),
        ("my_confidence", "0.9"),
    ],
)
def test_a_faulty_flag_is_named(claim, flag, value):
    status, _, err = claim("153", **{flag: value})
    assert status == 2
    assert err.startswith(f"--{flag.replace('_', '-')}: ")


@pytest.mark.parametrize(("temperature", "is_refused"), [("298", True), ("298K", False), ("200", False)])
def test_a_bare_temperature_that_may_be_kelvin_is_refused(claim, temperature, is_refused):
    status, _, error = claim("1e9", use_temperature=temperature)
    assert (status == 2, "298K or 298C" in error) == (is_refused, is_refused)


@pytest.mark.parametrize(
    ("left_out", "value"),
    [("--activation-energy", 0.85), ("--use-temperature", 40), ("--confidence", 90)],
)
def test_the_value_of_an_unstated_assumption_that_reproduces_the_figure(run, tmp_path, left_out, value):
    true = {"--confidence": 60, "--activation-energy": 0.7, "--use-temperature": 55} | {left_out: value}
    figure = fit(true["--confidence"] / 100, true["--activation-energy"], true["--use-temperature"])
    flags = (word for pair in FLAGS.items() if pair[0] != left_out for word in pair)
    status, out, _ = run("claim", f"{figure:.5g}", *flags, "-o", tmp_path / "claim.json")
    [found] = json.loads((tmp_path / "claim.json").read_text())["claims"]["data_sheet"]["would_reproduce"]
    assert (status, found["value"]) == (3, pytest.approx(value, rel=1e-3))
    assert "would reproduce it" in " ".join(out.split())


@pytest.mark.parametrize(
    "words",
    [
        # Maxim's MAX8537 sheet gives a factor of 4389 for 0.8 eV and 25 °C.
        "22.62 --devices 48 --duration 192 --failures 0 --test-temperature 135 --confidence 60 "
        "--acceleration-factor 4389 --use-temperature 25",
        "22.62 --device-hours 9216 --failures 0 --test-temperature 135 --confidence 60 "
        "--acceleration-factor 4389 --activation-energy 0.8",
        # Avago's HEDS-5500 sheet gives the hours over the failures, at the temperature of the test.
        "702500h --device-hours 1405000 --failures 2 --test-temperature 100 --use-temperature 100 "
        "--confidence none",
    ],
)
def test_the_forms_in_which_data_sheets_give_their_inputs(run, words):
    status, out, _ = run("claim", *words.split())
    assert (status, "follows from" in " ".join(out.split())) == (0, True)
