"""The words that laboratories put in headings and cells. Each is compared by its `key`."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """`text` without what spellings differ in: letter case, spaces and punctuation."""
    return re.sub(r"[\s_\-./#:'\"()\[\]?*]", "", unicodedata.normalize("NFKC", text).casefold())


def _keys(words: str) -> tuple[str, ...]:
    return tuple(map(key, words.split()))


# Headings by role. Where a table has several for one role, the earliest here wins.
HEADINGS = {
    "device": _keys(
        "device serial serial_number serial_no serial_nr serial_num ser_no s/n device_id device_serial "
        "device_sn device_name device_no device_number dut dut_id dut_no dut_sn seriennummer serien_nr "
        "sample_id sample_no sample_number sample specimen unit_id unit_no unit_number unit_sn module_id "
        "module_sn module chip_id chip die_id die led_id led_no led laser part_id prüfling id no nr"
    ),
    "time": _keys(
        "time elapsed elapsed_time test_time stress_time ageing_time aging_time operating_time run_time "
        "hours hrs hr hour h elapsed_hours test_hours stress_hours ageing_hours aging_hours operating_hours "
        "burn_in_hours cycles cycle days weeks minutes seconds read_point readout time_point duration "
        "zeit stunden dauer t"
    ),
    "date": _keys(
        "timestamp date_time date test_date measurement_date read_date measured_on failure_date end_date "
        "datum"
    ),
    "start": _keys("start start_date started start_time"),
    "measured_at": _keys("measured_at measurement_temperature measurement_temp meas_temp"),
    "group": _keys("group"),
    "lot": _keys("lot lot_id lot_no lot_number batch wafer_lot charge"),
    "control": _keys("control is_control role"),
    "test": _keys("test test_name test_id"),
}
ROW_NUMBERS = _keys("id no nr sample")
READING_HEADINGS = {
    "parameter": _keys("parameter param parameter_name characteristic quantity measurement variable item"),
    "value": _keys("value reading measured_value measured messwert wert"),
    "unit": _keys("unit units uom einheit"),
    "status": _keys("status state"),
    "verdict": _keys("result pass/fail p/f verdict judgement judgment failed fail failure"),
    "stage": _keys("stage phase step"),
}
# Under these headings, 1 and 'yes' mean that the device failed, or that it did not.
FAILED_FLAGS = _keys("failed failure fail is_failed event dead")
SURVIVED_FLAGS = _keys("censored is_censored right_censored suspended survived")
TIMES_OF_FAILURE = _keys("time_to_failure ttf failure_time fail_time hours_to_failure cycles_to_failure")
LIFETIME_HEADINGS = {
    "time": (
        *HEADINGS["time"],
        *TIMES_OF_FAILURE,
        *_keys("life lifetime life_time age end_time state_end_time"),
    ),
    "status": (
        *_keys("status state f/s state_f_or_s"),
        *FAILED_FLAGS,
        *SURVIVED_FLAGS,
        *_keys("censor censoring cens outcome result pass/fail"),
    ),
    "count": _keys(
        "count quantity qty frequency freq number_in_state number_of_units number_of_devices "
        "no_of_units no_of_devices number devices units n"
    ),
    "mode": _keys("mode failure_mode cause mechanism failure_mechanism"),
    "after": _keys("after last_good last_inspected last_inspection interval_start"),
    "unit": _keys("unit time_unit"),
}
SWEEP_HEADINGS = {
    "current": _keys("current drive_current forward_current laser_current bias_current if i ild"),
    "optical_power": _keys("optical_power power output_power light light_output popt pout po p l"),
}
STRESS_HEADINGS = {
    "temperature": _keys(
        "temp oven_temperature oven_temp chamber_temperature chamber_temp stress_temperature stress_temp "
        "ageing_temperature aging_temperature ambient_temperature ambient_temp tamb ta temperatur"
    ),
    "junction_temperature": _keys("tj junction_temp"),
    "humidity": _keys("rh relative_humidity"),
    "current": _keys("stress_current ageing_current aging_current drive_current"),
    "voltage": _keys("stress_voltage"),
}
UNIT_WORDS = {
    **dict.fromkeys(["hours", "hour", "hrs", "hr", "stunden"], "h"),
    **{word: word for word in ("cycles", "cycle", "days", "weeks", "minutes", "seconds")},
}
REMARK_HEADINGS = _keys("comment comments remark remarks note notes operator bemerkung")

BEFORE = ("pre", "before", "initial", "init", "baseline", "t0", "vorher")
AFTER = ("post", "after", "final", "nachher")

DEAD = _keys("open short dead fail failed failure shorted open_circuit short_circuit")
UNREAD = _keys("n/a nan null none missing not_measured not_tested not_read n/m n/t - – — ?")
SPREADSHEET_ERROR = r"#(?:[^\W\d][\w/]*[!?]|N/A|NV|#+)|Err:\d{3}"

FAILED = (*DEAD, *_keys("f ng broken defective ausfall ausgefallen"))
SURVIVED = _keys(
    "survived survivor survive surviving s suspended suspension censored right_censored c pass passed p ok "
    "good alive running working operating removed withdrawn not_failed no_failure unfailed"
)
YES = _keys("1 1.0 yes y true t x ja wahr")
NO = _keys("0 0.0 no n false nein falsch")
CONTROLS = _keys("control controls ctrl reference ref unstressed")

# Labels of rows and columns that summarise the devices. The second kind could also be a device's name.
SUMMARY = (
    r"(?:(?:lot|group|overall|grand) )?(?:mean|average|avg|ave|median|std ?dev(?:iation)?|st ?dev(?: [sp])?|"
    r"standard deviation|[36]? ?sigma|σ|variance|totals?|subtotal|count|cpk|maximum|minimum|mittelwert|"
    r"(?:mean|average|avg) ?[-+±] ?\d ?(?:sigma|σ|sd|s)|(?:(?:mean|average|max|min) )?(?:drift|change) ?%?|"
    r"standardabweichung|summe|[lu]sl|(?:(?:lower|upper|low|high|lo|hi|min|max|spec) ?)?(?:limits?|spec))"
)
SUMMARY_OR_NAME = r"max|min|sum|range|delta|std|sd|n"
