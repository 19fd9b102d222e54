"""The words that a report may use beside its figures without casting doubt on them.

Bad news has too many wordings to list, so these lists hold what is harmless. No word is in them that could
deny, restrict or postpone: not, only, some, other, except, will, replaced.
"""


def _words(*lines: str) -> frozenset[str]:
    return frozenset(" ".join(lines).split())


_SMALL = "a an the and of per in on at by as with w for from all both"
_OF_METHODS = (
    "test tests testing stress stresses method methods condition conditions standard standards spec "
    "specification specifications datasheet data sheet jedec jesd aec mil std iec ipc eia astm according "
    "accordance table section para group grade class level rev ref reference automotive pc precon precond "
    "preconditioning preconditioned precondition msl smd reflow reflows electrical electrically visual "
    "inspection"
)
_OF_TESTS = (
    "high temperature temp operating operation op life lifetime cycling cycle cycles thermal "
    "humidity bias biased highly accelerated reverse gate forward early failure rate power powered steady "
    "state autoclave pressure cooker pot damp heat wet moisture endurance"
)

# Harmless only beside a test that needs no bias.
OF_STORAGE = _words("storage bake")
# Harmless only beside a pulsed test.
OF_PULSES = _words("duty d tp pulse pulses width")
# Beside the figures of a test's conditions, and beside its name.
OF_CONDITIONS = _words(
    _SMALL,
    _OF_METHODS,
    _OF_TESTS,
    "to dynamic static continuous constant dc applied air nitrogen n2 dry saturated steam vapor "
    "vapour chamber "
    "oven pattern patterns vector vectors checkerboard clock clocked toggling functional mode load loaded "
    "rated rating supply operational nominal typical approx about time hold extreme extremes each "
    "cph x times "
    "h hr hrs hours min mins minutes c v esd model device pins pin "
    "corner others "
    "up overvoltage room hot cold board mounted pcb sn pb free dark shorted grounded tied source "
    "drain rm electrostatic discharge devices ton toff insure ensure soldering vss gnd read points "
    "point readout readouts pre post is initial",
)
# In a remark on a row, a footnote, or a sentence about the tests.
OF_REMARKS = _words(
    _SMALL,
    _OF_METHODS,
    _OF_TESTS.replace("failure rate ", ""),
    "pass passed passes passing p ok okay good complete completed done finished qualified approved accepted "
    "acceptable compliant complies comply conforms conform meets meet met satisfactory successful "
    "successfully "
    "successfuly within yes requirement requirements limits criteria is are was were has have had "
    "been it its this these that which each every listed shown following",
    "qualification qual qualify reliability quality report reports result results summary summarizes "
    "summarises presents describes documents document contains shows show demonstrate demonstrates confirm "
    "confirms purpose scope conclusion conclusions introduction overview contents information details "
    "description environmental environment mechanical package packages die wafer fab assembly site process "
    "technology product products part parts device devices unit units sample samples size lot lots pcs "
    "production released release use used using suitable number numbers date code page revision note notes "
    "remarks comments status appendix integrity verification",
    "performed conducted run tested stressed subjected measured read readout readouts "
    "characterized characterised verified checked inspected monitored taken drawn randomly random "
    "consecutive nonconsecutive independent separate before after prior pre post room hot cold "
    "ambient ate surface mount mounted board boards laboratory lab accredited calibrated equipment internal "
    "house our h hr hrs hours c rh x j rej rejects ss quantity",
    "initial history purposes storage bake synthetic fictional fictitious invented illustrative",
)
# In a sentence on a failure rate.
OF_RATES = _words(
    "fit fits mtbf mttf confidence activation energy ea ev calculated calculation arrhenius chi "
    "square squared "
    "acceleration factor based equivalent assuming assumes derated estimate upper bound to total range"
)
# What prose that is about none of the tests may be about.
OTHER_TOPICS = _words(
    "copyright rights trademark trademarks warranty warranties liability confidential proprietary disclaimer "
    "permission reproduced sales inquiries email tel phone fax www http https rohs halogen iso iatf street "
    "road avenue"
)
# A label needs one of the first, and may have the second. Its value is a particular, such as a site.
LABELS = _words(
    "part device product mpn pn package pkg die wafer fab foundry assembly site location process technology "
    "compound leadframe frame wire attach plating finish passivation metallization metallisation "
    "mask substrate "
    "sensitivity msl grade date author prepared reviewed approved issued engineer manager supplier "
    "manufacturer customer "
    "company report document doc pcn revision rev title subject description family lot address tel phone fax "
    "email rating rated range supply flammability pins laboratory lab standard"
)
BESIDE_LABELS = _words(
    "number no name type code id of by and size thickness material diameter mold mould molding lead "
    "bond pin count "
    "final test qual qualification moisture level operating temperature ambient voltage "
    "maximum max "
    "junction issue release quality reliability s attributes aec q"
)
OF_FIRMS = _words(
    "semiconductor semiconductors inc ltd gmbh corp corporation co llc ag technologies technology "
    "electronics "
    "microelectronics devices instruments components systems photonics department"
)
# One of these shows a line to be the title of the report, or the name of a firm.
OF_TITLES = OF_FIRMS | _words(
    "report summary notification notice certificate qualification reliability results test"
)
# Even a title or a labelled value is in doubt with one of these.
RESERVED = _words(
    "plan planned planning proposal proposed draft preliminary interim provisional expected target targets "
    "projected predicted forecast estimated simulated template blank pending ongoing progress tbd "
    "tbc scheduled "
    "schedule upcoming future next will not never only except unless but however partial incomplete "
    "open hold "
    "withdrawn cancelled canceled superseded obsolete void retest retested repeat rerun restarted "
    "engineering "
    "prototype previous old former unbiased required requirement requirements criteria allowed control same "
    "fail fails failed failure failures projection projections outstanding evaluation readiness fa"
)
# With one of these, a text is about the tests.
SUBJECTS = _words(
    "test tests tested testing stress stressed lot lots sample samples unit units pcs devices parts dut duts "
    "serial hours hrs cycles readouts oven chamber bias readout result results data "
    "duration durations temperature temperatures humidity voltage yield quantity quantities"
)
