"""What each address shows, and what a form that is sent to it does."""

from collections.abc import Callable

from qualcheck.web.pages import dossier, files, lots, reading, specification, tools, verdict
from qualcheck.web.visits import Visit

Page = Callable[[Visit], str]
# It answers with the `next` address, or with `html` to show beside its form.
Action = Callable[[Visit], dict[str, str]]

# These judge nothing, and so need not wait for the worker.
QUICK_PAGES: dict[str, Page] = {
    "/": lots.show,
    "/new": lots.show_new,
    "/verify": tools.show_verify,
    "/claim": tools.show_claim,
    "/plan": tools.show_plan,
    "/compare": tools.show_compare,
    "/lots/{lot}/files": files.show,
}
PAGES: dict[str, Page] = {
    "/lots/{lot}/reading": reading.show,
    "/lots/{lot}/specification": specification.show,
    "/lots/{lot}/verdict": verdict.show,
    "/lots/{lot}/finding": verdict.show_finding,
    "/lots/{lot}/dossier": dossier.show,
}
ACTIONS: dict[str, Action] = {
    "/new": lots.create,
    "/example": lots.open_example,
    "/verify": tools.verify,
    "/claim": tools.claim,
    "/plan": tools.plan,
    "/compare": tools.compare,
    "/lots/{lot}/standing": lots.standing,
    "/lots/{lot}/files": files.save,
    "/lots/{lot}/reading": reading.save,
    "/lots/{lot}/text": files.save_text,
    "/lots/{lot}/begin": specification.begin,
    "/lots/{lot}/specification": specification.save,
    "/lots/{lot}/trial": verdict.try_out,
    "/lots/{lot}/waiver": dossier.waive,
    "/lots/{lot}/dossier": dossier.write,
    "/lots/{lot}/sign": dossier.sign,
}
