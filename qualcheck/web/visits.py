"""What a page's function is given, and what an action may answer."""

from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, urlencode

from qualcheck.api.workspace import Lot, open_lot
from qualcheck.core.errors import refuse
from qualcheck.core.progress import Progress


@dataclass
class Visit:
    """`fields` are those of the address and of the form. `uploads` hold names and places, by field."""

    workspace: Path
    lot_name: str = ""
    fields: dict[str, list[str]] = field(default_factory=dict, repr=False)
    uploads: dict[str, list[tuple[str, Path]]] = field(default_factory=dict)
    progress: Progress | None = None

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name, [""])[-1].strip()

    def lot(self) -> Lot:
        return open_lot(self.workspace, self.lot_name)

    def lot_as_seen(self) -> Lot:
        """Refused if its files are no longer those that the form was made from."""
        (lot := self.lot()).check_unchanged(self["version"])
        return lot

    def upload(self, name: str, what: str) -> Path:
        if not self.uploads.get(name):
            raise refuse(None, f"Choose {what}.")
        return self.uploads[name][0][1]


def address_of(lot: Lot | str, page: str, anchor: str = "", **query: object) -> str:
    path = f"/lots/{quote(lot if isinstance(lot, str) else lot.name, safe='')}/{page}"
    given = {key: value for key, value in query.items() if value not in (None, "")}
    return path + f"?{urlencode(given)}" * bool(given) + f"#{anchor}" * bool(anchor)


def go_to(lot: Lot, page: str, anchor: str = "", **query: object) -> dict[str, str]:
    return {"next": address_of(lot, page, anchor, **query)}
