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


def _joined(firsts: str, lasts: str) -> str:
    """Each of the first words before each of the last."""
    return " ".join(first + last for first in firsts.split() for last in lasts.split())


_NUMBERED_DEVICES = _joined(
    "device dut uut unit module sample specimen chip die laser ld led diode component",
    "serial serial_number serial_no sn id no nr num number name",
)
_STRESS_TIMES = _joined(
    "test stress ageing aging burn_in operating operation run running exposure elapsed cumulative cum total "
    "accumulated read readout read_point life_test htol storage",
    "time hours hour hrs duration days cycles",
)

# Headings by role. Where a table has several for one role, the earliest here wins.
HEADINGS = {
    "device": _keys(
        "device serial serial_number serial_no serial_nr serial_num ser_no s/n device_id device_serial "
        "device_sn device_name device_no device_number dut dut_id dut_no dut_sn seriennummer serien_nr "
        "sample_id sample_no sample_number sample specimen unit_id unit_no unit_number unit_sn module_id "
        "module_sn module chip_id chip die_id die led_id led_no led laser part_id prüfling "
        f"{_NUMBERED_DEVICES} uut part_sn part_serial part_serial_number barcode bauteil n°_de_série "
        "numéro_de_série número_de_serie 序列号 样品编号 样品 シリアル番号 試料番号 row_labels id no nr probe"
    ),
    "time": _keys(
        "time elapsed elapsed_time test_time stress_time ageing_time aging_time operating_time run_time "
        "hours hrs hr hour h kilohours khours "
        "elapsed_hours test_hours stress_hours ageing_hours aging_hours operating_hours "
        "burn_in_hours cycles cycle days weeks minutes seconds read_point readout time_point duration "
        f"{_STRESS_TIMES} {_joined('total cumulative', 'test_time stress_time test_hours stress_hours')} "
        "time_on_test hours_on_test exposure interval age zeit stunden dauer testdauer prüfdauer laufzeit "
        "temps durée heures tiempo horas 时间 時間 試験時間 老化时间 t"
    ),
    "date": _keys(
        "timestamp date_time date test_date measurement_date read_date measured_on failure_date end_date "
        "datum"
    ),
    "start": _keys("start start_date started start_time"),
    "measured_at": _keys("measured_at measurement_temperature measurement_temp meas_temp"),
    "group": _keys("group"),
    "lot": _keys(
        "lot lot_id lot_no lot_number batch wafer_lot charge lot_nr lot_code lot_name batch_no batch_id "
        "batch_number production_lot parent_lot mother_lot "
        "master_lot assembly_lot fab_lot wafer_lot_no wafer_lot_id los 批号 批次 ロット "
        + _joined(
            _joined("wafer fab assembly assy production mfg die diffusion", "lot batch"),
            "_ id no number code",
        )
    ),
    "control": _keys("control is_control role"),
    "test": _keys("test test_name test_id test_type stress_test"),
}
PART_NUMBERS = _keys(
    "part_number part_no part_nr part_num p/n mpn model model_no model_number product product_number "
    "product_code test_vehicle qual_vehicle qualification_vehicle tested_part part_tested "
    "device_tested device_under_test test_item device_type type_number teilenummer artikelnummer 型号 品番"
)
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
FAILED_FLAGS = _keys("failed failure fail is_failed event dead fail_flag failure_flag failed_flag")
SURVIVED_FLAGS = _keys("censored is_censored right_censored suspended survived passed")
# Counts of those that left the test at this time, as against those that go on.
WITHDRAWN = _keys(
    "suspensions suspended censored right_censored n_censor withdrawn removed "
    + _joined("number no n qty", "suspended censored withdrawn removed")
)
# Counts that can only say how many devices share a row's status, and those that may be the whole sample.
WEIGHTS = _keys("count frequency freq number_in_state")
SAMPLE_SIZES = _keys("number_of_units number_of_devices no_of_units no_of_devices devices units")
TIMES_OF_FAILURE = _keys("time_to_failure ttf failure_time fail_time hours_to_failure cycles_to_failure")
END_OF_INTERVAL = "end of interval"
OWN_LIVES = (*TIMES_OF_FAILURE, *_keys("life lifetime eol t_eol end_of_life time_to_event"))
LIFETIME_HEADINGS = {
    "time": (
        *HEADINGS["time"],
        *OWN_LIVES,
        *_keys("end_time state_end_time event_time event_times"),
    ),
    "status": (
        *_keys("status state f/s state_f_or_s"),
        *FAILED_FLAGS,
        *SURVIVED_FLAGS,
        *_keys("censor censoring cens censoring_indicator censor_code outcome result pass/fail"),
        *_keys(_joined("final test end", "result status outcome")),
    ),
    "count": (*WEIGHTS, *_keys("quantity qty anzahl 数量"), *SAMPLE_SIZES, *_keys("number n")),
    "failures": _keys(
        "failures fails rejects rejected rej defects defectives total_failures total_fails total_rejects "
        "cumulative_failures cum_failures ausfälle 不良数 故障数 失效数 n_event "
        + _joined(
            "number no n qty devices units number_of no_of", "failed failures fails fail rej rejects rejected"
        )
    ),
    "survivors": (
        *_keys(
            "survivors remaining surviving pass good "
            + _joined("number no n qty", "survived surviving passed")
        ),
        *(each for each in WITHDRAWN if each not in SURVIVED_FLAGS),
    ),
    "at_risk": _keys(
        "at_risk n_risk sample_size ss tested on_test total_sample_size qty_in "
        + _joined("number no n qty devices units", "at_risk tested on_test")
    ),
    "mode": _keys("mode failure_mode cause mechanism failure_mechanism"),
    "after": _keys(
        "after last_good last_inspected last_inspection interval_start last_ok last_pass previous_readout"
    ),
    "entry": _keys(
        "entry entry_age age_at_entry entry_time hours_at_entry age_at_start start_age starting_age "
        "initial_age prior_hours previous_hours hours_at_start truncation_time left_truncation truncated_at"
    ),
    "device_hours": _keys(
        _joined("device dev unit component total_device total_unit cumulative_device", "hours hrs h cycles")
    ),
    "unit": _keys("unit time_unit"),
}
RATIO_SIDES = {
    "failures": r"fail|rej|defect|^ng$",
    "survivors": r"pass|good|surviv|^ok$",
    "at_risk": r"^ss$|sample|tested|total|qty|quantity|^n$|devices|units|atrisk",
}
# Beside a repeated name, these say which part of the device, or of which whole it is a part.
PARTS_OF_A_DEVICE = (
    r"(?:channel|chan|ch|kanal|emitter|lane|pixel|element|segment|seg|die|chip|led|laser|ld|diode|vcsel|"
    r"facet|port|leg|colou?r|通道)(?:id|no|nr|num|number|index)?"
)
WHOLES_OF_A_DEVICE = (
    r"(?:array|bar|wafer|module|board|panel|group|cell|sublot|datecode|(?:die)?[xy](?:coord)?)"
    r"(?:id|no|nr|num|number|sn)?"
)
GROUPS = (
    r"(?:group|board|wafer|oven|chamber|rack|tray|leg|run|cell|sublot|datecode|package)(?:id|no|nr|number)?"
)
SWEEP_HEADINGS = {
    "current": _keys(
        "current drive_current forward_current laser_current bias_current ld_current bias if i ild iop"
    ),
    "optical_power": _keys(
        "optical_power power output_power light light_output fibre_power fiber_power lop popt pout po p l"
    ),
}
STRESS_HEADINGS = {
    "temperature": _keys(
        "temp oven_temperature oven_temp chamber_temperature chamber_temp stress_temperature stress_temp "
        "ageing_temperature aging_temperature ambient_temperature ambient_temp tamb ta temperatur "
        "température temperatura 温度 celsius degrees_c deg_c"
    ),
    "junction_temperature": _keys("tj junction_temp"),
    "humidity": _keys("rh relative_humidity"),
    "current": _keys("stress_current ageing_current aging_current drive_current"),
    "voltage": _keys("stress_voltage"),
}
UNIT_WORDS = {
    **dict.fromkeys(["kilohours", "khours"], "kh"),
    **dict.fromkeys(["hours", "hour", "hrs", "hr", "stunden", "heures", "horas"], "h"),
    **{word: word for word in ("cycles", "cycle", "days", "weeks", "minutes", "seconds")},
}
REMARK_HEADINGS = _keys("comment comments remark remarks note notes operator bemerkung")

BEFORE = ("pre", "before", "initial", "init", "baseline", "t0", "vorher")
AFTER = ("post", "after", "final", "nachher")

DEAD = _keys("open short dead fail failed failure shorted open_circuit short_circuit")
UNREAD = _keys("n/a nan null none missing not_measured not_tested not_read n/m n/t - – — ?")
# SCPI instruments send 9.9E37 for an overflow and 9.91E37 for no number.
OVERFLOW = 9.89e37
FIGURE = r"^\s*[<>≤≥=]*\s*[-+−]?[.,]?\d"
SPREADSHEET_ERROR = r"#(?:[^\W\d][\w/]*[!?]|N/A|NV|#+)|Err:\d{3}"

FAILED = (
    *DEAD,
    *_keys("f ng nok broken defective reject rejected ausfall ausgefallen defekt 不合格 不良 故障"),
)
SURVIVED = _keys(
    "survived survivor survive surviving s suspended suspension censored right_censored c pass passed p ok "
    "good alive running working operating still_running still_working functional intact intakt "
    "removed withdrawn not_failed no_fail no_failure unfailed"
)
# The statistician's words for a failure before its time, and for one between two times.
LEFT_CENSORED = _keys("left l left_censored l_censored")
INTERVAL_CENSORED = _keys("interval i interval_censored")
FAILED_EARLIER = (*LEFT_CENSORED, *INTERVAL_CENSORED)
CENSORINGS = (*FAILED_EARLIER, *_keys("right r r_censored"))
YES = _keys("1 1.0 yes y true t x ja wahr")
NO = _keys("0 0.0 no n false nein falsch")
CONTROLS = _keys("control controls ctrl reference ref unstressed golden referenz")
CONTROL_NAME = (
    r"(?i)^(?:control|ctrl|ctl|ref|reference|referenz|golden|corr|correlation|monitor|dummy|empty|spare|vacant|"
    r"unused|blank)(?:[ _#-]*\d{1,3}|[ _-]\w{1,6})?$"
)
CONTROL_REMARK = (
    r"(?i)^(?:unstressed|(?:control|ctrl|ref|reference|referenz|golden)s?(?: (?:unit|"
    r"device|sample|part|group))?)"
    r"(?:$|\s*[-,;(])"
)
# Among measurements, these say of a device only that it is still there.
PRESENT = _keys(
    "done complete completed finished measured tested valid active in_test on_test testing "
    "in_progress ongoing "
    "normal nominal stable aging ageing stressed aged new initial final pre post start end "
    "ready io bestanden "
    "合格 正常 良"
)
CONCLUDED = (
    r"(?i)pass|ok|accept|compl|conform|done|finish|qual|good|approv|closed|meets?|"
    r"met\b|p$|合格|bestanden|i\.?o"
)
ALL_IS_WELL = _keys(
    "ok p pass passed good done complete completed finished measured actual real stress stressed aged "
    "normal valid alive working dut sample"
)
UNITS_LABEL = r"(?:(?:measurement|meas|test|result) )?(?:units?|uom|einheit)(?: of measure(?:ment)?)?"

# Labels of rows and columns that summarise the devices. The second kind could also be a device's name.
SUMMARY = (
    r"(?:(?:lot|group|overall|grand) )?(?:mean|average|avg|ave|median|med|"
    r"std ?dev(?:iation)?|st ?dev(?: [sp])?|"
    r"standard deviation|[36]? ?sigma|σ|variance|totals?|subtotal|count|cpk|maximum|minimum|mittelwert|"
    r"(?:mean|average|avg) ?[-+±] ?\d ?(?:sigma|σ|sd|s)|(?:(?:mean|average|max|min) )?(?:drift|change) ?%?|"
    r"%? ?(?:cv|rsd) ?%|%(?:cv|rsd)|yield ?%?|target|nominal|[lu]cl|cp|ppk|moyenne|[ée]cart[ -]type|promedio|"
    r"durchschnitt|gesamt(?:ergebnis)?|(?:平均|最大|最小|中央)[值値]?|标准偏?差|標準偏差|合[计計]|평균|среднее|"
    r"standardabweichung|summe|[lu][st]l|[lu]l|(?:(?:lower|upper|low|high|lo|hi|min|"
    r"max|spec|test|[lu]) ?-?){0,2}"
    r"(?:lim(?:it)?s?|specs?)(?: ?(?:lower|upper|low|high|lo|hi|min|max|[lu]))?|"
    r"(?:(?:qty|quantity|n|no|number|#|units|devices|total)\.? (?:of )?)+(?:tested|"
    r"failed|passed|fails?|pass|good|"
    r"rejects|rejected|failures|units|devices|samples|in|out)|pda|failures|rejects|sample size|"
    r"\d\d?(?:[.,]\d)? ?%|\d\d?(?:th|st|nd|rd) (?:percentile|quartile)|(?:lower|upper) quartile|iqr|"
    r"(?:fail|pass|good|reject)\w* (?:count|qty|quantity|num(?:ber)?|rate)|"
    r"mt[tb]f|fit(?: rate)?|worst(?:[ -]case)?|"
    r"(?:(?:test|read|measurement) )?dates?|measured on|operator|tester|station|"
    r"test ?(?:number|num|no|nr|id|name|conditions?)|bias ?\d?|overall|combined|all(?: \d+)? lots|"
    r"(?:sub ?)?totals?(?: (?:of |for |all |lots? |units|devices|tested|\d+ )+\w*)?|[σ∑])"
)
SUMMARY_OF_COUNTS = r"n|count"
SUMMARY_OR_NAME = r"max|min|sum|range|delta|std|sd|cv|rsd|n"
