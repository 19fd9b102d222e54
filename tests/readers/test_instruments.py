"""Datalogs, bench exports, LM-80 tables and statisticians' lives. All are synthetic, and read by eye."""

import pytest

import qualcheck

RULE = "tests.final.criteria.c"


def spec(alias="IDSS", limits="max: 1 uA", test=""):
    return f"""
        parameters: {{leakage: {{unit: uA, aliases: ["{alias}"]}}, threshold: {{unit: V}}}}
        tests: {{final: {{criteria: {{c: {{parameter: leakage, {limits}}}}}, {test}}}}}
    """


@pytest.fixture
def check(judge):
    def checked(content, specification=None, settings="", file="D1.csv"):
        evidence = f"tests: {{final: {{measurements: {{file: {file}, {settings}}}}}}}"
        return judge(specification or spec(), evidence, **{file: content})

    return checked


def outcome(result):
    found = result["findings"][RULE]
    return result["ledgers"]["tests.final"]["received"], found["failed_devices"], round(found["value"], 6)


ROWS = "1,1,3.01,0.0002\n2,2,3.02,0.004\n1,3,3.0,0.0003\n"
DATALOGS = {
    "above": "Test Name,,VTH,IDSS\nTest #,,1.1,1.2\nLower Limit,,2,0\nUpper Limit,,4,0.01\n"
    "Units,,V,mA\nSite,Serial #,,\n",
    "below": "Site,Part ID,VTH,IDSS\nTest No,,1.1,1.2\nLimitL,,2,0\nLimitU,,4,0.01\n"
    "Bias1,,,VDS=20V\nUnit,,V,mA\n\n",
    "around": ",Item,VTH,IDSS\n,Test ID,1.1,1.2\nSite,S/N,T1,T2\n,Min,2,0\n,Max,4,0.01\n,Unit,V,mA\n",
    "units in limits": "Site,S/N,VTH,IDSS\nTNum,,1.1,1.2\nLow,,2V,\nHigh,,4V,0.01mA\n",
    "numbers as headings": "Parameter,,VTH,IDSS\nUSL,,4,0.01\nUnit,,V,mA\nSite,DUT,1.1,1.2\n",
}


@pytest.mark.parametrize("alias", ["IDSS", "1.2"])
@pytest.mark.parametrize("headings", DATALOGS.values(), ids=DATALOGS)
def test_datalogs(check, headings, alias):
    result = check("Program: fet-a\n\n" + headings + ROWS, spec(alias))
    assert outcome(result) == (3, ["2"], 4)
    assert "tests.final.ledger" not in result["findings"]
    assert "0.01" in str(result["tables"][0]["facts"])


def test_a_datalog_in_a_workbook(check, workbook):
    rows = [line.split(",") for line in (DATALOGS["above"] + ROWS).splitlines()]
    assert outcome(check(workbook(rows), file="log.xlsx")) == (3, ["2"], 4)


def test_a_datalog_whose_labels_head_its_devices(check):
    text = "Parameter,SBIN,IDSS\nTests#,,12\nUnit,,mA\nHighL,,0.01\nLowL,,0\nPID-1,1,0.0002\nPID-2,1,0.004\n"
    assert outcome(check(text)) == (2, ["PID-2"], 4)


@pytest.mark.parametrize(("total", "verdict"), [(3, "pass"), (4, "inconclusive")])
def test_a_datalog_holds_all_that_it_counts(check, total, verdict):
    text = f"Total: {total}\n" + DATALOGS["below"] + ROWS
    assert check(text, spec(limits="max: 5 uA"))["verdict"] == verdict


def b1500(device, currents, points=None, remarks="", name="IDSS"):
    settings = "".join(f"AnalysisSetup, Analysis.Setup.Graph.Option{each}, false\n" for each in range(320))
    return (
        "SetupTitle, Leakage\nPrimitiveTest, I/V Sweep\n"
        f"TestParameter, Channel.IName, {name}, IG\nTestParameter, Channel.VName, VD, VG\n"
        "TestParameter, Measurement.Primary.Compliance, 9E-07\n"
        "TestParameter, Measurement.Monitor.Abort, CONTINUE AT ANY ERROR\n"
        f"MetaData, TestRecord.TestTarget, {device}\nMetaData, TestRecord.Remarks, {remarks}\n{settings}"
        f"Dimension1, {points or len(currents)}, {points or len(currents)}\n"
        f"Dimension2, 1, 1\nDataName, VD, {name}\n"
    ) + "".join(f"DataValue, {volts}, {each}\n" for volts, each in enumerate(currents))


def test_each_record_of_a_b1500_is_judged_by_its_worst_point(check):
    result = check(b1500("Q1", [1e-9, 2e-7]) + b1500("Q2", [1e-9, 4e-6, 3e-7]))
    assert outcome(result) == (2, ["Q2"], 4)


def test_a_b1500_file_without_a_device_goes_by_its_name(check):
    result = check(b1500("", [1e-9, 2e-7], name="Id"), spec("Id"))
    assert (result["verdict"], outcome(result)) == ("pass", (1, [], 0.2))


@pytest.mark.parametrize(
    "text",
    [
        b1500("Q1", [1e-9, 2e-7], points=3),
        b1500("Q1", [1e-9, 9.001e-7]),
        b1500("Q1", [1e-9, "199.999E+99"]),
        b1500("Q1", [1e-9, 2e-7], remarks="device failed at 30 V"),
    ],
    ids=["cut short", "compliance", "overflow", "remark"],
)
def test_what_a_b1500_leaves_open(check, text):
    assert check(text)["verdict"] == "inconclusive"


def test_a_drift_needs_one_point_of_a_sweep(check):
    with pytest.raises(qualcheck.InputError, match="several readings of leakage"):
        check(b1500("Q1", [1e-9, 2e-7]), spec(limits="increase: 10 %"))


def keithley(readings, count=None, questionable="F", limited="F"):
    return (
        f"Style,Standard\nAppend Mode,1\nFill Mode,1\nCapacity,100000\nCount,{count or len(readings)}\n"
        "Base Time Seconds,1772442000\nBase Time Fractional,0.5\nBase Time,03/02/2026 09:00:00.5\n"
        "Reading,Unit,Range Digits,Disp Digits,Math,Limit1 High,Terminal,Questionable,Origin,"
        "Value,Unit,Digits,Output,Sense,Source Limit,Overtemp,Date,Time,Fractional Seconds\n"
    ) + "".join(
        f"{each},Amp DC,1e-6,5.5,F,F,Front,{questionable},Main,20,Volt DC,20,T,2W,"
        f"{limited},F,03/02/2026,09:00:0{at},0.5\n"
        for at, each in enumerate(readings)
    )


@pytest.mark.parametrize(
    "settings", ["", "columns: {Reading: leakage}", "given: {parameter: leakage, time: 168 h}"]
)
def test_a_keithley_buffer_is_one_device_at_its_worst(check, settings):
    assert outcome(check(keithley([2e-7, 4e-6, 3e-7]), settings=settings)) == (1, ["D1"], 4)
    assert check(keithley([2e-7, 3e-7]), settings=settings)["verdict"] == "pass"


@pytest.mark.parametrize("marks", [{"count": 3}, {"questionable": "T"}, {"limited": "T"}])
def test_what_a_keithley_buffer_leaves_open(check, marks):
    assert check(keithley([2e-7, 3e-7], **marks))["verdict"] == "inconclusive"


def test_an_overflow_among_the_readings_leaves_the_device_unread(check):
    assert check(keithley([2e-7, 9.9e37]))["findings"][RULE]["unread_devices"] == ["D1"]


def test_buffers_by_device_and_read_point(judge):
    files = {"A1_0h.csv": keithley([2e-7]), "A1_168h.csv": keithley([3e-7])}
    evidence = "tests: {final: {measurements: '{device}_{time}h.csv'}}"
    assert outcome(judge(spec(limits="increase: 40 %"), evidence, **files)) == (1, ["A1"], 50)


LM80 = """
    ,Flux (lm),VF (V),Lumen Maintenance (%),
    No.,0 h,0 h,1000 h,2000 h
    1,60.0,3.0,98.0,95.0
    2,50.0,3.0,97.0,{}
    Avg.,55.0,3.0,97.5,92
"""


@pytest.mark.parametrize(
    ("parameter", "limit", "value"),
    [
        ('{unit: "%", aliases: [Lumen Maintenance]}', "decrease: 10 points", 11),
        ("{unit: lm, aliases: [Flux]}", "min: 45 lm", 44.5),
    ],
)
def test_lm80_maintenance_counts_from_the_flux_at_the_start(check, parameter, limit, value):
    specification = (
        f"parameters: {{p: {parameter}}}\ntests: {{final: {{criteria: {{c: {{parameter: p, {limit}}}}}}}}}"
    )
    assert outcome(check(LM80.format(89), specification)) == (2, ["2"], value)
    verdicts = [check(LM80.format(cell), specification)["verdict"] for cell in (90, "", "FAIL")]
    assert verdicts == ["pass", "inconclusive", "fail"]


# Before 500 h, between 500 and 1000 h, at 1200 h, and still working at 2000 h.
LIVES = [(0, 500, True), (500, 1000, True), (None, 1200, True), (None, 2000, False)]


@pytest.mark.parametrize(
    "text",
    [
        "Start,End,Frequency\n*,500,1\n500,1000,1\n1200,1200,1\n2000,*,1",
        "Start time (kh),End time (kh)\n0,0.5\n0.5,1\n1.2,1.2\n2,",
        '"","left","right"\n"1",NA,500\n"2",500,1000\n"3",1200,1200\n"4",2000,Inf',
        "lower,upper,event\n0,500,Left\n500,1000,Interval\n1200,1200,Failure\n2000,2000,Right",
        "time,time2,event\n500,NA,2\n500,1000,3\n1200,NA,1\n2000,NA,0",
    ],
)
def test_the_two_ends_of_a_life(read, text):
    lives = read(text, kind="lifetimes").test.lifetimes
    after = [None if each != each else each for each in lives.after.tolist()]
    assert list(zip(after, lives.time.tolist(), lives.failed.tolist(), strict=True)) == LIVES


@pytest.mark.parametrize(
    ("early", "late", "settings"),
    [
        ("Left", "Right", ""),
        ("left-censored", "censored", ""),
        ("2", "0", "words: {failed_before: [2], survived: [0]}"),
    ],
)
def test_a_left_censored_life_ended_at_any_earlier_time(read, early, late, settings):
    lives = read(f"hours,status\n500,{early}\n900,{late}", settings, kind="lifetimes").test.lifetimes
    assert (lives.after[0], lives.failed.tolist()) == (0, [True, False])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("hours,status\n500,Left\n900,Failed", "does not show whether"),
        ("hours,status\n500,Interval\n900,Right", "no column gives its start"),
        ("start,stop,event\n100,500,1\n200,900,0", "No column gives the time"),
    ],
)
def test_lives_that_could_mean_two_things_are_refused(refused, text, said):
    assert said in refused(text, kind="lifetimes")


def test_headings_that_are_units(read):
    lives = read("celsius,kilohours,event\n150,2.35,Failure\n80,3,Censored", kind="lifetimes").test.lifetimes
    assert (lives.time.tolist(), lives.stresses["temperature"].values.tolist()) == ([2350, 3000], [150, 80])


@pytest.mark.parametrize("headings", DATALOGS.values(), ids=DATALOGS)
def test_joined_datalogs_must_agree_in_their_headings(check, headings):
    more = "1,4,3.0,0.0003\n"
    assert outcome(check(headings + ROWS + headings + more)) == (4, ["2"], 4)
    with pytest.raises(qualcheck.InputError, match="other headings"):
        check(headings + ROWS + headings.replace("VTH,IDSS", "IDSS,VTH") + more)


def test_devices_called_low_and_high_are_no_limits(check):
    assert outcome(check("S/N,Site,IDSS (uA)\nLow,1,0.1\nHigh,1,4\nMid,1,0.5")) == (3, ["High"], 4)


def test_a_sweep_in_reverse_does_not_pass_on_its_sign(check):
    assert check(b1500("Q1", [1e-12, -4e-6]))["verdict"] == "inconclusive"
    assert check(b1500("Q1", [1e-12, "", 2e-7]))["verdict"] == "inconclusive"


def test_two_buffers_are_not_two_devices_by_themselves(refusal):
    files = {"a.csv": keithley([2e-7]), "b.csv": keithley([3e-7])}
    assert "Nothing names the device" in refusal(spec(), "tests: {final: {measurements: '*.csv'}}", **files)


@pytest.mark.parametrize(
    ("parameter", "limit"), [('maintenance: {unit: "%"}', "50 %"), ("flux: {unit: lm}", "50 lm")]
)
def test_flux_and_maintenance_are_not_taken_for_each_other(check, parameter, limit):
    rule = f"{{parameter: {parameter.partition(':')[0]}, min: {limit}}}"
    specification = f"parameters: {{{parameter}}}\ntests: {{final: {{criteria: {{c: {rule}}}}}}}"
    with pytest.raises(qualcheck.InputError, match="flux"):
        check("Initial lumens and then maintenance in %\nNo.,0 h,1000 h\n1,60,98\n2,51,97", specification)


def test_a_datalog_with_a_row_for_each_result_goes_by_test_number(check):
    text = (
        "Part ID,Test Number,Test Name,Result,Units\n1,1000,LK,0.004,mA\n1,1001,VT,3,V\n2,1000,LK,0.0002,mA\n"
    )
    assert outcome(check(text, spec("1000"))) == (2, ["1"], 4)


@pytest.mark.parametrize(
    ("row", "verdict"), [("Comment,,a,b", "pass"), ("Scale,,1,1", "pass"), ("Scale,,1,1000", "inconclusive")]
)
def test_other_rows_among_a_datalogs_headings(check, row, verdict):
    text = DATALOGS["above"].replace("Site,", f"{row}\nSite,") + ROWS
    assert check(text, spec(limits="max: 5 uA"))["verdict"] == verdict


@pytest.mark.parametrize("text", [b1500("Q1", [1e-9, 2e-7]), keithley([2e-7]), DATALOGS["above"] + ROWS])
def test_inspect_needs_no_specification(tmp_path, text):
    (tmp_path / "log.csv").write_text(text)
    roles = [each.role for each in qualcheck.inspect(tmp_path / "log.csv").tables[0].columns]
    assert "device" in roles
    assert {"reading", "value"} & set(roles)


def test_one_point_of_a_sweep_gives_the_drift_but_hides_no_level(judge):
    files = {"Q1_0h.csv": b1500("Q1", [1e-9, 2e-7, 5e-6]), "Q1_168h.csv": b1500("Q1", [9e-9, 2.1e-7, 5e-6])}
    evidence = "tests: {final: {measurements: {file: '{device}_{time}h.csv', only: {VD: 1}}}}"
    verdicts = [
        judge(spec(limits=each), evidence, **files)["verdict"]
        for each in ("increase: 5 %", "increase: 4 %", "max: 1 uA")
    ]
    assert verdicts == ["pass", "fail", "inconclusive"]


@pytest.mark.parametrize(("old", "new"), [("Amp DC", ""), ("Reading,Unit", "Reading,")])
def test_a_buffer_without_its_unit_is_refused(check, old, new):
    with pytest.raises(qualcheck.InputError, match=r"(?i)unit"):
        check(keithley([4e-6]).replace(old, new), settings="given: {parameter: leakage}")


def log_of(currents, preamble="", row="", first=1):
    rows = "".join(f"1,{part},{3 + each / 7:.5f},{each}\n" for part, each in enumerate(currents, first))
    band = f"Test Name,,VTH,IDSS\nUSL,,4,1\n{row}Units,,V,uA\nSite,Serial #,,\n"
    return f"Lot ID,L100\nProgram,FT\n{preamble}\n{band}{rows}"


USUAL = [0.2 + each / 1000 for each in range(10)]


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (
            log_of([*USUAL, 0.9], "SBin[2]  Fail__VTH  0  0.00%  2", "Clamp,,10,2\n") + "Fail Count,,0,0\n",
            "pass",
        ),
        (log_of(USUAL) + log_of([0.3], first=11).replace("FT", "FT2"), "pass"),
        (log_of([*USUAL, 0.9], row="Clamp,,10,0.9\n"), "inconclusive"),
        (log_of([*USUAL, 0.9, 0.9]), "inconclusive"),
        (log_of(USUAL * 2), "inconclusive"),
        (log_of([*USUAL, -48]), "inconclusive"),
        (log_of(USUAL, "Datalog Mode,Pass Only"), "inconclusive"),
        (log_of(USUAL, "Yield,90.9%"), "inconclusive"),
        (log_of(USUAL, "SBin[5] IQ__AllFail 6 15.79%"), "inconclusive"),
        (log_of(USUAL, f"Bin 1 (Good),{len(USUAL)}\nBin 5 (IDSS),6"), "inconclusive"),
        (log_of(USUAL, f"Bin 1 (Good),{len(USUAL)}\nBin 5 (IDSS),0"), "pass"),
    ],
    ids=[
        "sound",
        "appended",
        "clamp",
        "ceiling",
        "looped",
        "reversed",
        "pass only",
        "yield",
        "share",
        "bins",
        "one bin",
    ],
)
def test_what_a_datalog_leaves_open(check, text, verdict):
    assert check(text)["verdict"] == verdict


@pytest.mark.parametrize("settings", ["", "skip_rows: [18-19]"])
def test_an_appended_datalog_of_another_lot_is_refused(check, settings):
    with pytest.raises(qualcheck.InputError, match="Another lot"):
        check(log_of(USUAL) + log_of([0.3], first=11).replace("L100", "L093"), settings=settings)


@pytest.mark.parametrize(("stop", "verdict"), [(2, "pass"), (3, "inconclusive")])
def test_a_sweep_must_reach_its_stop(check, stop, verdict):
    ends = "".join(
        f"TestParameter, Measurement.Primary.{each}\n" for each in ("Start, 0", f"Stop, {stop}", "Step, 1")
    )
    assert check(ends + b1500("Q1", [1e-9, 2e-7, 3e-7]))["verdict"] == verdict


def test_a_reading_with_the_output_off(check):
    assert check(keithley([2e-12]).replace(",T,2W", ",F,2W"))["verdict"] == "inconclusive"


@pytest.mark.parametrize(
    ("currents", "verdict"), [((2e-7, 3e-7), "pass"), ((2e-7, 5e-5), "fail"), ((5e-7, 5e-7), "inconclusive")]
)
def test_a_4200_writes_amperes(check, workbook, currents, verdict):
    rows = [["DrainI", "DrainV"], [1e-9, 0], [currents[0], 30], [currents[1], 60]]
    assert check(workbook(rows), spec("DrainI"), file="D1.xlsx")["verdict"] == verdict


def test_the_row_names_of_write_table_have_no_heading(read):
    text = '"time" "event"\n"1" 115 TRUE\n"2" 451 FALSE\n'
    assert read(text, kind="lifetimes").lives == [(115, True, 1), (451, False, 1)]


@pytest.mark.parametrize(("actual", "verdict"), [(85, "pass"), (55.8, "inconclusive")])
def test_a_symbol_does_not_hide_the_actual_temperature(judge, actual, verdict):
    text = f"Actual case temperature [Ts]: {actual} °C\nS/N,Hours,IDSS (uA)\nA1,0,0.2\nA1,1000,0.3\n"
    evidence = "tests: {final: {conditions: {temperature: 85 °C}, measurements: t.csv}}"
    assert judge(spec(), evidence, t_csv=text)["verdict"] == verdict


@pytest.mark.parametrize(("least", "verdict"), [("99,98,97", "pass"), ("99,97,88.6", "inconclusive")])
def test_a_row_of_minima_that_no_device_shows(judge, least, verdict):
    rules = "parameters: {flux: {unit: lm}}\ntests: {life: {criteria: {c: {parameter: flux, min: 95 lm}}}}"
    table = f"S/N,flux 0 h,flux 500 h,flux 1000 h\n1,99,98,97\n2,99.5,98.6,97.3\nMin.,{least}"
    evidence = "tests: {life: {measurements: {file: t.csv, skip_rows: [4]}}}"
    assert judge(rules, evidence, t_csv=table)["verdict"] == verdict


@pytest.mark.parametrize(("last", "verdict"), [([1e-9, 2e-7, 3e-7], "pass"), ([1e-9, 6e-7], "inconclusive")])
def test_a_sweep_that_stops_before_the_chosen_point(check, last, verdict):
    text = b1500("Q1", [1e-9, 1e-7, 2e-7]) + b1500("Q2", last)
    assert check(text, settings="only: {VD: 2}")["verdict"] == verdict


def test_a_parameter_that_is_named_like_a_unit(check):
    rules = """{lm: {unit: "%", aliases: [Lumen Maintenance]}}
tests: {final: {criteria: {c: {parameter: lm, min: 90 %}}}}"""
    assert outcome(check(LM80.format(89), f"parameters: {rules}")) == (2, ["2"], 89)


def test_a_b1500_record_whose_probe_was_lifted(check):
    assert check(b1500("Q1", [1e-9, 2e-7], remarks="probe not in contact"))["verdict"] == "inconclusive"
