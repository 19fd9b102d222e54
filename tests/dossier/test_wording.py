"""What page one and the matrix say of a finding."""

from dataclasses import replace

import pytest

from qualcheck.core.record import Caution, Finding, Verdict
from qualcheck.dossier.cover import cover_of
from qualcheck.dossier.outline import Outline
from qualcheck.dossier.summary import summary_of
from qualcheck.dossier.templates import with_good_breaks
from qualcheck.dossier.wording import found, worked_limit

RATE = Finding(id="requirements.rate", verdict=Verdict.PASS, title="Rate", message="It holds.")


def said(record, room=490):
    outline = Outline(record)
    topics = cover_of(record, outline, summary_of(record, outline), room, chart=False).topics
    return {topic.name: [entry.text for entry in topic.entries] for topic in topics}


def tried(*verdicts):
    alternatives = [{"kind": "distribution", "verdict": verdict} for verdict in verdicts]
    return {RATE.id: replace(RATE, details={"alternatives": alternatives})}


@pytest.mark.parametrize(("verdicts", "is_firm"), [(["pass"], True), (["pass", "fail"], False), ([], False)])
def test_a_verdict_is_called_firm_only_if_alternatives_were_tried_and_agree(make_record, verdicts, is_firm):
    (change,) = said(make_record(findings=tried(*verdicts)))["change"]
    assert ("no reasonable alternative" in change) is is_firm


def test_a_flip_and_a_doubt_about_the_data_keep_their_place_among_many_cautions(make_record):
    cautions = [Caution("extrapolation", f"Caution {number}.") for number in range(50)]
    cautions += [Caution("identical_series", "They are copies."), Caution("not_firm", "It flips.")]
    cover = said(make_record(findings=tried("pass"), cautions=tuple(cautions)))
    assert cover["change"] == ["It flips."]
    assert cover["caution"][0] == "They are copies."


def test_what_was_found_has_the_digits_that_its_margin_needs():
    assert found(replace(RATE, value=1550.34, limit=1550.6, margin=0.26, unit="nm")).startswith("1550.3")


@pytest.mark.parametrize(
    ("requirement", "limit", "shown"),
    [("at most 75 % of the rating", 187.5, "187.5 mA"), ("at most 10\u202f000 mA", 1e4, "")],
)
def test_a_limit_is_worked_out_where_the_rule_does_not_state_it(requirement, limit, shown):
    assert worked_limit(replace(RATE, requirement=requirement, value=130.0, limit=limit, unit="mA")) == shown


def test_a_figure_keeps_its_unit_and_no_text_ends_in_a_space():
    html = with_good_breaks("<body><p>At 70 °C, 3 have 5 h\n</p>")
    assert html == "<body><p>At 70\u00a0°C, 3 have 5\u00a0h</p>"
