"""The lots in the folder, and a new one."""

from contextlib import suppress

from qualcheck.api import workspace
from qualcheck.api.workspace import Lot
from qualcheck.core.errors import InputError
from qualcheck.web.pages.reading import needs_attention
from qualcheck.web.rendering import render
from qualcheck.web.visits import Visit, go_to

_EXAMPLES = {
    "tutorial": "A laser life test in a workbook, with one reading missing",
    "dfb-telecom": "Laser modules against the IEC programme, one of them bad",
    "dfb-space": "Lasers for space, with a waiver and a mission profile",
    "led-display": "An LED display whose bond wires open too soon",
    "ic-operating-life": "An IC's operating life, from counts alone",
    "board": "A board's parts list, with one capacitor overstressed",
    "automotive-ic": "A supplier's qualification report, audited against AEC-Q100",
    "regulator": "Voltage regulators, from a production tester's files",
    "capacitor": "Capacitors: derating and Weibull lives",
}


def show(visit: Visit) -> str:
    names, stated = workspace.lot_names(visit.workspace), {}
    for name in names:
        with suppress(InputError):
            lot = Lot.read(visit.workspace / name)
            stated[name] = lot.evidence() | {"specification": lot.spec().get("id", "")}
    present = workspace.example_names()
    examples = {name: _EXAMPLES.get(name, name) for name in (*_EXAMPLES, *present) if name in present}
    return render("lots.html", folder=visit.workspace, names=names, stated=stated, examples=examples)


def standing(visit: Visit) -> dict[str, str]:
    try:
        return {"html": render("standing.html", record=workspace.judged(visit.lot()))}
    except InputError:
        return {"html": render("standing.html", record=None)}


def show_new(visit: Visit) -> str:
    like = workspace.open_lot(visit.workspace, visit["like"]) if visit["like"] else None
    conditions = [
        f"{test.partition('.')[2]}: {workspace.text_of(each).strip('{}')}"
        for test, each in (workspace.stated_conditions(like) if like else {}).items()
    ]
    conditions += workspace.stated_read_points(like) if like else []
    supplier = like.evidence().get("supplier", "") if like else ""
    return render("new.html", like=like, conditions=conditions, supplier=supplier)


def create(visit: Visit) -> dict[str, str]:
    like = workspace.open_lot(visit.workspace, visit["like"]) if visit["like"] else None
    lot = workspace.new_lot(
        visit.workspace,
        visit.uploads.get("files", []),
        {key: visit[key] for key in ("supplier", "lot")},
        like,
        same_conditions=bool(visit["same_conditions"]),
    )
    is_as_before = like and not workspace.has_new_columns(lot, like, workspace.today())
    return go_to(lot, "verdict" if is_as_before and lot.spec_text and not needs_attention(lot) else "reading")


def open_example(visit: Visit) -> dict[str, str]:
    return go_to(workspace.open_example(visit.workspace, visit["example"]), "reading")
