import io

from rich.console import Console

from qualcheck.dossier.formats.terminal import print_summary


def summary(record, everything=False):
    console = Console(file=io.StringIO(), width=200)
    print_summary(record, console, everything)
    return console.file.getvalue()


def test_failures_come_first_and_the_verdict_last(make_record):
    text = summary(make_record())
    places = [text.index(word) for word in ("FAIL", "INCONCLUSIVE", "WAIVED", "PASS", "deviation", "caution")]
    assert places == sorted(places)
    assert text.splitlines()[-1] == " FAIL  4 findings: 1 failed, 1 inconclusive, 1 waived, 1 passed"


def test_a_pass_names_its_waivers(make_record):
    findings = {name: each for name, each in make_record().findings.items() if each.waiver}
    assert "PASS WITH 1 WAIVER" in summary(make_record(findings=findings))


def test_long_lists_are_cut_unless_everything_is_asked_for(make_record):
    record = make_record(more_findings=60)
    assert "and 21 more" in summary(record)
    assert "rule_59" not in summary(record)
    assert "rule_59" in summary(record, everything=True)


def test_markup_and_control_codes_stay_text(make_record):
    text = summary(make_record(lambda text: f"[red]{text}[/] :smile:\x1b[2J\x9b\u202e\rPASS"), True)
    assert "[red]One device rose too far.[/] :smile:" in text
    assert not set(text) & set("\x1b\x9b\u202e\r")
