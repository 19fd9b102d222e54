"""Which conditions a plan tries, by the rules in docs/planning.md."""

import pytest

from qualcheck.core.units import parse_quantity

LAW = "temperature: {law: arrhenius, activation_energy: 0.7 eV}"
LONG = "conditions: {duration: {min: 1000 h}}"


@pytest.mark.parametrize(
    ("flag", "taken", "refused"),
    [
        ("--margin", "1", "0.999"),
        ("--margin", "1000000", "1000001"),
        ("--sigma", "0.01", "0.0099"),
        ("--sigma", "10", "10.01"),
        ("--chance", "10%", "9.9%"),
        ("--chance", "99%", "99.1%"),
        ("--chance", "80%", "80h"),
        ("--duration", "1000h", "0h"),
        ("--duration", "1000cycles", "1000V"),
        ("--temperature", "400K", "0K"),
        ("--stress", "gain=2", "gain=2%"),
    ],
)
def test_each_flag_at_its_limit(command, flag, taken, refused):
    statuses = [
        command(f"--devices 100 {flag} {each}", use="temperature: 55 °C, gain: 1")[0]
        for each in (taken, refused)
    ]
    assert statuses == [0, 2]


@pytest.mark.parametrize(("settings", "words"), [(60, "--assume"), (61, "make 61 settings")])
def test_sixty_settings_may_be_tried(command, settings, words):
    """The refusal of --assume comes later, and spares the test sixty plans."""
    flags = " ".join(f"--duration {hours}h" for hours in range(1, settings + 1))
    assert words in command(f"{flags} --assume temperature=1eV")[1]


def test_only_a_fitted_law_takes_an_assumed_constant_and_two_levels_suffice(command):
    flags = "--assume temperature=0.5eV --temperature 105C --temperature 125C --devices 50"
    assert "has no law that is fitted" in command(flags)[1]
    assert "true failure rate is 167 FIT" in command(flags, laws=LAW.replace("0.7 eV", "fit"))[1]


@pytest.mark.parametrize(
    ("flags", "broken"),
    [
        ("--temperature 125C --duration 1000h", None),
        ("--temperature 124C --duration 1000h", "temperature"),
        ("--temperature 125C --duration 999h", "duration"),
    ],
)
def test_a_row_may_stand_at_the_specifications_conditions(command, flags, broken):
    text = command(f"{flags} --devices 100")[1]
    assert f"meets the specification's {broken} for" in text if broken else "Not every row" not in text


@pytest.mark.parametrize(
    ("changes", "levels"),
    [
        ({"part": "ratings: {temperature: 105 °C}"}, [70, 85, 105]),
        ({"use": "temperature: 105 °C"}, [105, 125]),
    ],
)
def test_the_usual_temperatures_run_from_service_to_the_rating(specifying, plan, changes, levels):
    found = plan(specifying(test="", **changes), devices=1)
    assert [option.setting[0].cells[0]["temperature"].value for option in found.options[::3]] == levels


def test_the_temperature_asked_for_is_the_junctions_where_service_states_that(specifying, plan):
    text = specifying(test=LONG, use="junction_temperature: 55 °C", laws=f"junction_{LAW}")
    [option] = plan(text, stresses={"temperature": [parse_quantity("125 °C")]}, devices=1).options
    assert option.smallest.devices == 60


def test_a_duration_in_cycles_does_not_size_a_test_in_hours(command):
    assert "Add such as --duration 2000h." in command("--duration 500cycles", test="")[1]
