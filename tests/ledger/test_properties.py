"""Generated lots. Each expected count is taken from the generated devices themselves."""

import re
from collections import Counter
from typing import NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qualcheck

POINTS = (0, 168, 500, 1000)
RANK = {"fail": 0, "refused": 1, "inconclusive": 1, "pass": 2}
RATE = """
use: {life: 10 years}
predictions: {rate: {model: constant_rate, tests: life}}
requirements: {rate: {of: rate, failure_rate: {max: 2e5 FIT}, confidence: 60 %}}
"""


class Device(NamedTuple):
    lot: str
    serial: str
    fails_at: int | None


@st.composite
def lots(draw, least_failures=0):
    sizes = draw(st.lists(st.integers(3, 7), min_size=1, max_size=3))
    names = [
        (lot, f"{number + 10 * position * is_unique:03}")
        for is_unique in [draw(st.booleans())]
        for position, (lot, size) in enumerate(zip(("W1", "W2", "W3"), sizes, strict=False))
        for number in range(1, size + 1)
    ]
    failing = draw(st.sets(st.sampled_from(names), min_size=least_failures, max_size=2))
    devices = [
        Device(*name, draw(st.sampled_from(POINTS[1:])) if name in failing else None) for name in names
    ]
    return draw(st.permutations(devices))


def power(device, hours):
    return (
        5 if device.fails_at and hours >= device.fails_at else 10 - hours / 2000 - int(device.serial) / 1000
    )


def long_table(devices):
    rows = [f"{d.lot},{d.serial},{t},{power(d, t)},JK" for t in POINTS for d in devices]
    return "measurements: t.csv", ["Lot,S/N,Hours,Po (mW),Operator", *rows]


def wide_table(devices):
    rows = [
        ";".join([d.serial, *(str(power(d, t)).replace(".", ",") for t in POINTS), d.lot]) for d in devices
    ]
    return "measurements: t.csv", [";".join(["Serial", *(f"Po {t} h (mW)" for t in POINTS), "Batch"]), *rows]


def lives(devices):
    rows = [f"{d.serial},{d.lot},{d.fails_at or 1000},{'FAIL' if d.fails_at else 'OK'}" for d in devices]
    return "lifetimes: t.csv", ["DUT,Lot,Hours,Status", *rows]


def lives_at_each_read_point(devices):
    rows = [
        f"{d.serial},{d.lot},{t},{'failed' if t == d.fails_at else 'running'}"
        for t in POINTS[1:]
        for d in devices
        if t <= (d.fails_at or 1000)
    ]
    return "lifetimes: t.csv", ["DUT,Lot,Hours,Status", *rows]


def by_lot(devices):
    failures = Counter(d.lot for d in devices if d.fails_at)
    return [(lot, size, failures[lot]) for lot, size in Counter(d.lot for d in devices).items()]


def summary(devices):
    rows = [f"{lot},1000,{size},{failed}" for lot, size, failed in by_lot(devices)]
    total = f"Total,,{len(devices)},{sum(bool(d.fails_at) for d in devices)}"
    return "lifetimes: t.csv", ["Lot,Hours,Sample size,Rej", *rows, total]


def ratios(devices):
    rows = [f"{lot},1000,{failed}/{size},Pass" for lot, size, failed in by_lot(devices)]
    return "lifetimes: t.csv", ["Lot,Hours,Fail/SS,Result", *rows]


def counts(devices):
    cells = [
        f"{{lot: {lot}, devices: {n}, duration: 1000 h, failures: {f}}}" for lot, n, f in by_lot(devices)
    ]
    return f"counts: [{', '.join(cells)}]", []


FORMS = (long_table, wide_table, lives, lives_at_each_read_point, summary, ratios, counts)
forms = st.sampled_from(FORMS)


@pytest.fixture
def check(life):
    def result(stated, rows, sample="accept: 0", more="", **files):
        rules = f"sample: {{{sample}}}" + ", CRITERION" * ("measurements" in stated)
        try:
            return life(rules, stated, more=more, t_csv="\n".join(rows), **files)
        except qualcheck.InputError as error:
            return {"verdict": "refused", "message": str(error)}

    return result


def bound(result):
    """Infinite where there is none that a requirement could pass on."""
    found = result.get("findings", {}).get("requirements.rate", {"verdict": "inconclusive"})
    return float("inf") if found["verdict"] != "pass" else found["value"]


@given(lots())
def test_every_form_of_a_lot_gives_the_same_ledger(check, balance, devices):
    failures = sum(bool(each.fails_at) for each in devices)
    for form in FORMS:
        result = check(*form(devices))
        assert result["verdict"] == ("fail" if failures else "pass"), form.__name__
        assert balance(result) == (len(devices) - failures, failures, 0, 0, 0), form.__name__
        assert set(result["ledgers"]["tests.life"]["lots"]) == {each.lot for each in devices}


@given(lots(), st.sampled_from(FORMS[:2]), st.sampled_from(FORMS[2:6]))
def test_three_forms_together_count_each_device_once(check, balance, devices, measured, listed):
    stated = f"{measured(devices)[0]}, lifetimes: u.csv, {counts(devices)[0]}"
    result = check(stated, measured(devices)[1], u_csv="\n".join(listed(devices)[1]))
    failures = sum(bool(each.fails_at) for each in devices)
    assert balance(result) == (len(devices) - failures, failures, 0, 0, 0)


@given(lots(), forms, st.sampled_from(POINTS[1:]), st.sampled_from(["accept: 1", "accept: 20 %, per: lot"]))
def test_a_further_failure_never_helps(check, devices, form, hours, sample):
    survivor = next(each for each in devices if not each.fails_at)
    worse = [each._replace(fails_at=hours) if each == survivor else each for each in devices]
    before, after = (check(*form(each), sample, RATE) for each in (devices, worse))
    assert RANK[after["verdict"]] <= RANK[before["verdict"]]
    assert bound(after) >= bound(before)


@given(lots(), st.sampled_from(FORMS[:4]), st.data())
def test_a_missing_row_never_gives_a_pass_or_a_better_bound(check, devices, form, data):
    """Any row may go, since the supplier's count still says how many there were and how many failed."""
    stated, rows = form(devices)
    stated, gone = f"{stated}, {counts(devices)[0]}", data.draw(st.integers(1, len(rows) - 1))
    before, after = (check(stated, each, more=RATE) for each in (rows, rows[:gone] + rows[gone + 1 :]))
    assert after["verdict"] != "pass" or before["verdict"] == "pass"
    assert bound(after) >= bound(before) * (1 - 1e-9)


@given(lots(), st.sampled_from(FORMS[:6]), st.data())
def test_a_repeated_row_or_file_never_helps(check, devices, form, data):
    stated, rows = form(devices)
    sample, row = (
        f"min: {len(devices) + data.draw(st.integers(0, 1))}, accept: any",
        data.draw(st.sampled_from(rows[1:])),
    )
    before = check(stated, rows, sample, RATE)
    for after in (
        check(stated, [rows[0], row, *rows[1:]], sample, RATE),
        check(stated.replace("t.csv", "[t.csv, copy.csv]"), rows, sample, RATE, copy_csv="\n".join(rows)),
    ):
        assert after["verdict"] != "pass" or before["verdict"] == "pass"
        assert bound(after) >= bound(before) * (1 - 1e-9)


def read_again(devices):
    stated, rows = long_table(devices)
    return stated, rows + [
        f"{d.lot},{d.serial},{t},9.9,JK" for d in devices if d.fails_at for t in POINTS[1:]
    ]


def revived(devices):
    stated, rows = lives(devices)
    return stated, rows + [f"{d.serial},{d.lot},1000,OK" for d in devices if d.fails_at]


def renamed(form, old, new):
    return lambda devices: (form(devices)[0], [re.sub(old, new, row) for row in form(devices)[1]])


UNTIDY = (
    read_again,
    revived,
    renamed(ratios, "Fail/SS", "Outcome"),
    renamed(summary, "Rej", "Failed"),
    renamed(summary, "Sample size,Rej", "Devices,Failed"),
    renamed(summary, "Sample size", "Lot size"),
    renamed(wide_table, "1000 h", "1000 hs"),
    renamed(wide_table, "Po 1000 h", "Po EOT"),
    renamed(lives, "FAIL", "RMA"),
)


def proposed_settings(result):
    """Each setting that a message spells out in full."""
    text = result.get("message") or " ".join(each["mend"] for each in result["ledgers"]["tests.life"]["open"])
    found = re.findall(r"'((?:columns|retest|given|only|skip_rows|words|sheet|device): [^']+)'", text)
    return [each for each in found if "..." not in each]


@given(lots(least_failures=1), st.sampled_from(UNTIDY))
def test_no_proposed_mend_makes_a_failing_lot_pass(check, devices, form):
    stated, rows = form(devices)
    first = check(stated, rows)
    assert first["verdict"] != "pass"
    for setting in proposed_settings(first):
        assert check(stated.replace("t.csv", f"{{file: t.csv, {setting}}}"), rows)["verdict"] != "pass", (
            setting
        )


def test_the_messages_do_propose_mends(check):
    devices = [Device("W1", f"00{n}", 500 if n == 2 else None) for n in range(1, 6)]
    proposed = {each for form in UNTIDY for each in proposed_settings(check(*form(devices)))}
    assert {"retest: last", "columns: {Outcome: failures/tested}"} <= proposed


@given(lots(least_failures=1), st.sampled_from(FORMS[:6]), st.data())
def test_no_setting_hides_a_failure(check, devices, form, data):
    stated, rows = form(devices)
    failing = {each.lot for each in devices if each.fails_at}
    others = sorted({each.lot for each in devices} - failing)
    marks = re.compile(r"FAIL|failed|[,;]5[,;]|,[12](/|$)")
    lines = [number for number, row in enumerate(rows, 1) if number > 1 and marks.search(row)]
    column = "Batch" if form is wide_table else "Lot"
    settings = [f"skip_rows: {lines}", *[f"only: {{{column}: [{', '.join(others)}]}}"] * bool(others)]
    setting = data.draw(st.sampled_from(settings))
    assert check(stated.replace("t.csv", f"{{file: t.csv, {setting}}}"), rows)["verdict"] != "pass"
