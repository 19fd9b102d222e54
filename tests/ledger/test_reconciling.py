"""Several tables of one test, and the steps of a screening. Expected balances are counted from the rows."""

import pytest

READINGS = "S/N,Po 0 h,Po 1000 h\n001,10,9.9\n002,10,9.8\n003,10,{}\n"


def counts(devices, failures):
    return f"counts: {{devices: {devices}, failures: {failures}, duration: 1000 h}}"


@pytest.mark.parametrize(
    ("last", "stated", "fates", "expected"),
    [
        ("9.7", counts(3, 0), (3, 0, 0, 0, 0), "pass"),
        ("9.7", counts(5, 0), (3, 0, 2, 0, 0), "inconclusive"),
        ("9.7", counts(4, 1), (3, 1, 0, 0, 0), "pass"),
        ("9.7", counts(3, 2), (1, 2, 0, 0, 0), "fail"),
        ("5", counts(3, 0), (2, 1, 0, 0, 0), "pass"),
        ("5", counts(3, 1), (2, 1, 0, 0, 0), "inconclusive"),
        ("9.7", counts(2, 0), (3, 0, 0, 0, 0), "inconclusive"),
    ],
)
def test_counts_against_readings(life, balance, last, stated, fates, expected):
    rules = "sample: {min: 3, accept: 1}, CRITERION"
    result = life(rules, f"measurements: t.csv, {stated}", t_csv=READINGS.format(last))
    assert (balance(result), result["verdict"]) == (fates, expected)


def test_a_count_may_include_the_controls(life, balance):
    result = life(
        "CRITERION", f"measurements: t.csv, controls: [3], {counts(3, 0)}", t_csv=READINGS.format(10)
    )
    assert (balance(result), result["verdict"]) == ((2, 0, 0, 1, 0), "pass")


@pytest.mark.parametrize(
    ("last", "failed", "fates", "expected"),
    [("5", 3, (2, 1, 0, 0, 0), "pass"), ("", 3, (2, 1, 0, 0, 0), "pass"), ("5", 2, (1, 2, 0, 0, 0), "fail")],
)
def test_named_lives_are_matched_without_their_leading_zeros(life, balance, last, failed, fates, expected):
    lives = "S/N,Hours,Status\n" + "".join(f"{n},{'400,F' if n == failed else '1000,S'}\n" for n in (1, 2, 3))
    rules, stated = "sample: {accept: 1}, CRITERION", "measurements: t.csv, lifetimes: u.csv"
    result = life(rules, stated, t_csv=READINGS.format(last), u_csv=lives)
    assert (balance(result), result["verdict"]) == (fates, expected)


def test_a_repeated_serial_number_merges_only_its_own_rows(life, balance):
    rows = "A,1000,S\nA,1000,S\nB,100,F\nC,200,F\nD,300,F"
    assert balance(life("sample: {}", "lifetimes: t.csv", t_csv="S/N,Hours,Status\n" + rows)) == (
        1,
        3,
        0,
        0,
        0,
    )


def test_channels_are_devices(life, balance):
    rows = "".join(f"AR{a},{c},10,{5 if (a, c) == (2, 3) else 9}\n" for a in (1, 2) for c in (1, 2, 3))
    result = life("CRITERION", "measurements: t.csv", t_csv="S/N,Channel,Po 0 h,Po 1000 h\n" + rows)
    assert balance(result) == (5, 1, 0, 0, 0)
    assert result["findings"]["tests.life.criteria.power"]["failed_devices"] == ["AR2/3"]


def test_a_dead_control_among_lives_stops_the_pass(life, balance):
    table = "S/N,Hours,Status\nA,1000,S\nB,1000,S\nC,300,F"
    result = life("sample: {min: 2}", "lifetimes: t.csv, controls: [C]", t_csv=table)
    assert (balance(result), result["verdict"]) == ((2, 0, 0, 1, 0), "inconclusive")


@pytest.mark.parametrize(
    ("returning", "expected", "fates"), [("", "pass", (2, 0, 0, 0, 0)), ("3,10,10", "fail", (2, 0, 0, 0, 1))]
)
@pytest.mark.parametrize("kind", ["measurements", "lifetimes"])
def test_a_reject_that_returns_without_its_leading_zeros(judge, balance, kind, returning, expected, fates):
    rules = "{criteria: {power: {parameter: Po, decrease: 20 %}}}"
    spec = (
        f"parameters: {{Po: {{unit: mW}}}}\nscreening: "
        f"{{one: {rules if kind == 'measurements' else '{}'}, two: {rules}}}"
    )
    first = READINGS.format(5) if kind == "measurements" else "S/N,Hours,Status\n001,96,S\n002,96,S\n003,9,F"
    evidence = f"screening: {{one: {{{kind}: t.csv}}, two: {{measurements: u.csv}}}}"
    result = judge(spec, evidence, t_csv=first, u_csv=f"S/N,Po 0 h,Po 96 h\n1,10,10.1\n2,10,9.9\n{returning}")
    assert (result["verdict"], balance(result, "screening.two")) == (expected, fates)


def test_the_balance_is_printed(run, write_case, tmp_path):
    spec = "parameters: {Po: {unit: mW}}\ntests: {life: {criteria: {p: {parameter: Po, min: 8 mW}}}}"
    files = write_case(
        spec, "tests: {life: {measurements: t.csv, controls: [001]}}", t_csv=READINGS.format(5)
    )
    expected = "3 received = 1 passed + 1 failed + 0 unread + 1 control + 0 left out"
    assert expected in run("inspect", *files)[1]
    run("check", *files, "-o", tmp_path / "d.html")
    assert expected in " ".join((tmp_path / "d.html").read_text("utf-8").split())


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        ("L1-001", "pass"),
        ("L1-003", "fail"),
        ("H3", "inconclusive"),
        (counts(2, 0), "pass"),
        (counts(3, 0), "inconclusive"),
    ],
)
def test_a_later_test_must_be_free_of_rejects(judge, later, expected):
    stated = later if "counts" in later else "lifetimes: u.csv"
    result = judge(
        "screening: {one: {sample: {}}}\ntests: {life: {sample: {}}}",
        f"lot: L1\nscreening: {{one: {{lifetimes: t.csv}}}}\ntests: {{life: {{{stated}}}}}",
        t_csv="S/N,Hours,Status\n001,96,S\n002,96,S\n003,9,F",
        u_csv=f"S/N,Hours,Status\n{later},1000,S",
    )
    assert result["verdict"] == expected


@pytest.mark.parametrize(("second", "expected"), [("A", "inconclusive"), ("B", "pass")])
def test_two_read_points_are_not_pooled_as_two_tests(judge, second, expected):
    spec = """
        use: {life: 1 year}
        tests: {one: {}, two: {}}
        predictions: {p: {model: constant_rate, tests: [one, two]}}
        requirements: {r: {of: p, failure_rate: {max: 1e6 FIT}, confidence: 60 %}}
    """
    files = {"t_csv": "S/N,Hours,Status\nA,500,S", "u_csv": f"S/N,Hours,Status\n{second},1000,S"}
    assert (
        judge(spec, "tests: {one: {lifetimes: t.csv}, two: {lifetimes: u.csv}}", **files)["verdict"]
        == expected
    )


@pytest.mark.parametrize(("counted", "received", "expected"), [(2, 2, "pass"), (3, 5, "inconclusive")])
def test_a_summary_is_not_added_to_its_own_list(life, counted, received, expected):
    files = {
        "t_csv": "S/N,Hours,Status\nA,1000,S\nB,1000,S",
        "u_csv": f"Hours,Sample size,Failures\n1000,{counted},0",
    }
    result = life("sample: {}", "lifetimes: [u.csv, t.csv]", **files)
    assert (result["ledgers"]["tests.life"]["received"], result["verdict"]) == (received, expected)


def test_a_total_under_any_name_is_no_lot(life, balance):
    table = "Lot,Hours,Sample size,Failures\nQ1,1000,45,0\nQ2,1000,77,0\nYTD,1000,122,0"
    assert balance(life("sample: {}", "lifetimes: t.csv", t_csv=table)) == (122, 0, 0, 0, 0)


@pytest.mark.parametrize(("logged", "expected"), [(125, "pass"), (150, "inconclusive")])
def test_counts_and_lives_must_share_their_stress(verdict, logged, expected):
    stated = "lifetimes: t.csv, counts: {devices: 1, failures: 0, duration: 1000 h, temperature: 125 °C}"
    assert verdict("sample: {}", stated, t_csv=f"S/N,Hours,Status,Temp (°C)\nA,1000,S,{logged}") == expected


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        ("S/N,Chip ID,Hours,Status\nM71,D002,1000,S", "pass"),
        ("S/N,Chip ID,Hours,Status\nM71,D003,1000,S", "inconclusive"),
        ("Serial numbers,Hours,Sample size,Failures\nD002-D003,1000,2,0", "inconclusive"),
    ],
)
def test_a_reject_under_a_second_name(judge, later, expected):
    result = judge(
        "screening: {one: {sample: {}}}\ntests: {life: {sample: {}}}",
        "screening: {one: {lifetimes: t.csv}}\ntests: {life: {lifetimes: u.csv}}",
        t_csv="Chip ID,Hours,Status\nD001,96,S\nD002,96,S\nD003,9,F",
        u_csv=later,
    )
    assert result["verdict"] == expected


def test_failures_that_were_pulled_from_the_readings_are_further_devices(life, balance):
    files = {"t_csv": READINGS.format(5), "u_csv": "S/N,Hours,Status\n004,20,F"}
    assert balance(life("CRITERION", "measurements: t.csv, lifetimes: u.csv", **files)) == (2, 2, 0, 0, 0)
