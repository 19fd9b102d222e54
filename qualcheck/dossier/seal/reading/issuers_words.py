"""Free text from a style, a template or a disposition. No result bears it out, so it is quoted."""

import html
import re
from collections.abc import Iterable, Iterator, Sequence

from qualcheck.core.bundled import bundled_folder
from qualcheck.core.record import Verdict
from qualcheck.dossier.seal.figures import squeezed
from qualcheck.dossier.seal.reading.ink import Run, Sheet, text_of
from qualcheck.dossier.seal.reading.statements import Facts, Fault, Layout, Weight
from qualcheck.dossier.wording import shortened

_OF_A_CLASSIFICATION = re.compile(
    r"\d+|[a-z]{0,2}\d\w*|[a-z]|company|commercial|business|strictly|highly|confidential|confidence|proprietary"
    r"|internal|external|restricted|private|public|secret|sensitive|official|unclassified|classified|draft"
    r"|preliminary|controlled|uncontrolled|export|itar|ear|ear99|cui|nda|copy|copyright|rights|reserved"
    r"|when|printed|use|only|form|rev|revision|issue|document|information|record|quality|qa|property"
    r"|distribute|distribution|disclose|third|parties|do|not|for|in|of|to|and|under|this|all"
    r"|vertraulich|intern|confidentiel|interne"
)
# A name or a street can be anything, so these are held only to phrases.
_ACCEPTS = re.compile(
    r"(?i)verdict\W+pass|(?<!\d )\bpassed\b|specification is met"
    r"|\b(lot|part)s? (\S+ )?(meets?|conforms?|ok|accepted|approved|released)\b"
    r"|requirements (are )?met|certificate of conformance"
    r"|\b(is|are) (accepted|approved|compliant|qualified|released)"
)
_MARKUP = re.compile(r"</?\w[^>]*>|\{[{%#]|[}%#]\}|[\"{}]|\\n|(?<!\w)'|'(?!\w)|(?<=[.!?])\s")
_FEWEST_LETTERS = 8
_SIGN_OFF = "Basis and sign-off"
_LONGEST_QUOTE = 400


def quotes(facts: Facts, cover: Sequence[Run], sign_off: Sequence[Run], added: Sequence[str]) -> list[str]:
    """`cover` and `sign_off` are the words of templates there."""
    decided = facts.result.get("summary", {}).get("disposition") or {}
    texts = {key.capitalize(): facts.style[key] for key in ("company", "address", "mark")}
    texts |= {"Page one": text_of(cover), "At the sign-off": text_of(sign_off)}
    texts["Disposition"] = "; ".join(filter(None, decided.values()))
    said = squeezed(" ".join(texts.values()))
    found = [*texts.items(), *(("A template", each) for each in added if squeezed(each) not in said)]
    logo = ["The logo is a picture, and was not read."] if facts.style["logo"] else []
    return [*(f"{where}: '{shortened(text, _LONGEST_QUOTE)}'" for where, text in found if text), *logo]


def added_anywhere(templates: Iterable[str], sheets: Sequence[Sheet], layout: Layout) -> list[str]:
    """The sentences of a company's templates that the bundled ones lack, and that stand on any page."""
    pieces = (piece for each in templates for piece in _MARKUP.split(each) if piece)
    sentences = {squeezed(text): text for text in (" ".join(html.unescape(each).split()) for each in pieces)}
    if not sentences:
        return []
    files = (each for each in bundled_folder("templates").iterdir() if each.suffix in (".html", ".css"))
    own = squeezed(" ".join(each.read_text("utf-8") for each in files))
    stated = {
        *layout.settled,
        *(run for each in layout.statements if each.says != "name" for run in each.runs),
    }
    printed = squeezed(" ".join(run.text for sheet in sheets for run in sheet.runs if run not in stated))
    return [
        text
        for key, text in sentences.items()
        if len(key) >= _FEWEST_LETTERS and key not in own and key in printed
    ]


def faults_of_added(sentences: Sequence[str], facts: Facts, vouched: str) -> Iterator[Fault]:
    verdict, known = facts.result["verdict"], squeezed(html.unescape(vouched))
    for text in sentences:
        said = f"A template adds '{shortened(text, 100)}'"
        if verdict != Verdict.PASS and _ACCEPTS.search(text):
            yield Fault(Weight.MISLEADS, f"{said}, but the verdict is {verdict}.")
        elif squeezed(text) not in known:
            yield Fault(Weight.UNREAD, f"{said}, which is neither in the result nor qualcheck's.")


def added_at_sign_off(sheet: Sheet, layout: Layout, facts: Facts) -> list[Run]:
    """What stands there that neither the bundled templates nor the result have."""
    top = min((run.baseline for run in sheet.runs if _SIGN_OFF in run.text), default=sheet.box.top)
    stated = {run for each in layout.statements for run in each.runs}
    files = (bundled_folder("templates") / name for name in ("closing.html", "dossier.html"))
    own = re.sub(r"</?\w[^>]*>", "", " ".join(each.read_text("utf-8") for each in files))
    versions = " ".join(f"{name} {version}" for name, version in facts.result["versions"].items())
    lot = facts.result.get("summary", {}).get("lot", "")
    known = facts.named_words + squeezed(f"{own} {versions} {lot} End of dossier {facts.number}")
    known += "preparedbyreviewedbyapprovedby"
    return [
        run
        for run in sheet.runs
        if run.baseline < top - 1
        and run not in stated
        and any(squeezed(piece) not in known for piece in re.split(r"[,:]|\. | revision ", run.text))
    ]


def kind_words(
    facts: Facts, cover: Sequence[Run], sign_off: Sequence[Run], layout: Layout
) -> Iterator[Fault]:
    """Beside a lot that did not pass there may stand a name, an address and a classification."""
    verdict, style = facts.result["verdict"], facts.style
    if verdict == Verdict.PASS:
        return
    company = set(re.findall(r"\w+", style["company"].casefold()))
    # A cover without marks is all in its owner's words.
    for text in (style["mark"], text_of(cover) if layout.has_marked_cover else ""):
        words = set(re.findall(r"\w+", text.casefold())) - company
        if not all(map(_OF_A_CLASSIFICATION.fullmatch, words)):
            why = f"is no plain classification, such as 'Confidential', but the verdict is {verdict}"
            yield Fault(Weight.MISLEADS, f"'{shortened(text, 100)}' {why}.")
    for text in (style["company"], style["address"], text_of(cover), text_of(sign_off)):
        if found := _ACCEPTS.search(text):
            yield Fault(
                Weight.MISLEADS, f"The company's text says '{found[0]}', but the verdict is {verdict}."
            )
