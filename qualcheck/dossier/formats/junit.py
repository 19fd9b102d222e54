"""The findings as JUnit XML, for a pipeline's test report."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from qualcheck.core.formatting import printable
from qualcheck.core.record import Finding, Record, Verdict
from qualcheck.dossier.outline import Outline
from qualcheck.dossier.wording import counts, found, required, specification_name

# A pipeline takes a skipped test for a good one, so what is inconclusive is an error.
_ELEMENTS = {Verdict.FAIL: "failure", Verdict.INCONCLUSIVE: "error", Verdict.WAIVED: "skipped"}


def junit_xml(record: Record) -> bytes:
    """A suite for each group of the compliance matrix, and a test case for each finding."""
    subject = record.subject
    name = printable(specification_name(subject))
    root = Element("testsuites", _totals(list(record.findings.values())), name=name)
    for group in Outline(record).groups:
        suite = SubElement(root, "testsuite", _totals(group.findings), name=printable(group.title))
        suite.set("timestamp", f"{record.checked_on}T00:00:00")
        properties = SubElement(suite, "properties")
        for key in ("supplier", "part_number", "lot"):
            SubElement(properties, "property", name=key, value=printable(getattr(subject, key)))
        suite.extend([_case(finding, name) for finding in group.findings])
    indent(root)
    xml: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return xml + b"\n"


def _totals(findings: Sequence[Finding]) -> dict[str, str]:
    counted = counts(findings)
    return {
        "tests": str(len(findings)),
        "failures": str(counted[Verdict.FAIL]),
        "errors": str(counted[Verdict.INCONCLUSIVE]),
        "skipped": str(counted[Verdict.WAIVED]),
    }


def _case(finding: Finding, specification: str) -> Element:
    case = Element("testcase", classname=specification, name=printable(finding.id))
    message = finding.message
    if waiver := finding.waiver:
        message += f" Waived by {waiver.approved_by}: {waiver.reason}"
    if tag := _ELEMENTS.get(finding.verdict):
        SubElement(case, tag, message=printable(message), type=finding.verdict.value)
    lines = [finding.title, f"Limit: {required(finding)}", f"Found: {found(finding)}", message]
    SubElement(case, "system-out").text = "\n".join(map(printable, lines))
    return case
