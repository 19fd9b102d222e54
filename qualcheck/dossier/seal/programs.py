"""How the programs that a dossier names differ from those here. A forger can name any."""

from collections.abc import Mapping

from qualcheck.core.bundled import build_hash
from qualcheck.dossier.drawing.fonts import FAMILY
from qualcheck.dossier.formats.json_result import versions
from qualcheck.dossier.formats.manifest import Manifest
from qualcheck.dossier.wording import shortened


def other_programs(manifest: Manifest, only: str = "") -> list[str]:
    """Those that the figures depend on. Python itself is none of them."""
    now = {name: version for name, version in versions().items() if name != "python" and only in ("", name)}
    then = {str(name): version for name, version in manifest.versions.items()}
    if then.get("qualcheck") == now["qualcheck"] and manifest.build != build_hash():
        then["qualcheck"] += f", build {manifest.build[:8]}"
        now["qualcheck"] = f"build {build_hash()[:8]}"
    return _changes(then, now)


def other_typesetting(stored: Manifest, again: Manifest) -> list[str]:
    """Two machines can hold different fonts under one name."""
    own = FAMILY.split()[0]
    borrowed = [name for name in again.typeset_with["fonts"].split(", ") if not name.startswith(own)]
    return _changes(stored.typeset_with, again.typeset_with) or [f"its machine's {name}" for name in borrowed]


def _changes(then: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    return [
        f"{name} {shortened(then[name], 60)} (here {here})"
        for name, here in now.items()
        if then.get(name, here) != here
    ]
