"""Standard output and error. Users' text is never read as markup."""

from typing import Any

from rich.console import Console

LITERAL: dict[str, Any] = {"markup": False, "highlight": False, "emoji": False}

out = Console(**LITERAL)
err = Console(**LITERAL, stderr=True, soft_wrap=True)
