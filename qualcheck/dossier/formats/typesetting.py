"""HTML to PDF/A-3b with WeasyPrint, which is given no file and no address but the dossier's fonts."""

import base64
import contextlib
import ctypes.util
import io
import logging
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from importlib import metadata
from typing import Any

from qualcheck.core.errors import refuse
from qualcheck.core.files import sha256
from qualcheck.dossier.drawing.fonts import FONT_FILES, font_path

Finisher = Callable[[Any, Any], None]

_CHART = re.compile(r'(<img class="chart" src="data:image/svg\+xml;base64,)([^"]*)')
_NO_PANGO = (
    "A PDF needs the system library pango, which was not found. On Debian or Ubuntu, run "
    "'sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0'; on macOS, "
    "'brew install pango'; on Windows, 'pacman -S mingw-w64-x86_64-pango' in MSYS2. "
    "The other formats work without it: -o dossier.html gives the same dossier."
)


@cache
def load_weasyprint() -> Any:
    try:
        # It prints advice of its own before it fails.
        with contextlib.redirect_stdout(io.StringIO()), _without_library_search():
            import weasyprint
    except OSError:
        raise refuse(None, _NO_PANGO) from None
    return weasyprint


@contextlib.contextmanager
def _without_library_search() -> Iterator[None]:
    """WeasyPrint tries each library's Windows names first, and Linux would run gcc and ld for each."""
    search = ctypes.util.find_library
    if sys.platform == "linux":
        ctypes.util.find_library = lambda name: None
    try:
        yield
    finally:
        ctypes.util.find_library = search


def typesetter_versions() -> dict[str, str]:
    """The programs and the typeface that the look of a page depends on."""
    load_weasyprint()
    from weasyprint.text import ffi

    found = {name: metadata.version(name) for name in ("weasyprint", "pydyf", "fonttools", "matplotlib")}
    subsetter = "with" if ffi.harfbuzz_subset else "without"
    harfbuzz = max(major for major in range(1, 100) if ffi.harfbuzz.hb_version_atleast(major, 0, 0))
    minor = max(minor for minor in range(100) if ffi.harfbuzz.hb_version_atleast(harfbuzz, minor, 0))
    return found | {
        "pango": f"{ffi.pango.pango_version()} {subsetter} harfbuzz-subset",
        "harfbuzz": f"{harfbuzz}.{minor}",
        "typeface": sha256(b"".join(font_path(face).read_bytes() for face in FONT_FILES))[:8],
    }


class Typesetter:
    """Lays out documents with one set of fonts."""

    def __init__(self) -> None:
        self._weasyprint = load_weasyprint()
        self._fonts = self._weasyprint.text.fonts.FontConfiguration()
        self._missing: set[str] = set()

    def lay_out(self, html: str) -> Any:
        page = self._weasyprint.HTML(string=_spelt_out(html, self._missing), url_fetcher=_fetcher())
        return page.render(font_config=self._fonts, pdf_variant="pdf/a-3b", output_intent="srgb")

    def pdf(self, html: str | Callable[[], Any], finisher: Finisher | None = None) -> bytes:
        """Characters that no font has are spelt as code points: a box says nothing, and breaks PDF/A.

        That takes more room, so pages that are fitted are given as the function that lays them out.
        """
        source = html if callable(html) else lambda: self.lay_out(html)
        with _missing_characters() as missing:
            pdf = self._write(source(), finisher)
        if not missing:
            return pdf
        logging.getLogger("qualcheck").warning(
            "No font on this machine has the characters %s, so the PDF shows their Unicode numbers. "
            "Install a font for them, such as Noto Sans CJK for Chinese, Japanese and Korean, "
            "and run again.",
            " ".join(sorted(missing)[:8]),
        )
        self._missing |= missing
        return self._write(source(), finisher)

    def _write(self, document: Any, finisher: Finisher | None) -> bytes:
        def finish(document: Any, pdf: Any) -> None:
            _forbid_interpolation(pdf)
            if finisher:
                finisher(document, pdf)

        # WeasyPrint leaves its colour profile for Python to close.
        with warnings.catch_warnings(action="ignore", category=ResourceWarning):
            written: bytes = document.write_pdf(pdf_variant="pdf/a-3b", finisher=finish)
        return written


def _spelt_out(html: str, characters: set[str]) -> str:
    """`html` with the code point of each of `characters` in its place, in the charts too."""
    if not characters:
        return html
    pattern = re.compile(f"[{re.escape(''.join(characters))}]")

    def spelt(text: str) -> str:
        return pattern.sub(lambda found: f"[U+{ord(found[0]):04X}]", text)

    def chart(found: re.Match[str]) -> str:
        return found[1] + base64.b64encode(spelt(base64.b64decode(found[2]).decode()).encode()).decode()

    return _CHART.sub(chart, spelt(html))


def _fetcher() -> Any:
    urls = load_weasyprint().urls

    class Fetcher(urls.URLFetcher):  # type: ignore[misc,name-defined]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if (face := url.removeprefix("font:")) in FONT_FILES:
                return urls.URLFetcherResponse(url, font_path(face).read_bytes())
            with contextlib.closing(super().fetch(url, headers)) as response:
                return urls.URLFetcherResponse(url, _without_cmyk(response.read()), response.headers)

    return Fetcher(allowed_protocols={"data"})


def _without_cmyk(content: bytes) -> bytes:
    """A JPEG in printer's inks, as logos often are, turned to sRGB, the colours that the PDF/A declares."""
    from PIL import Image, ImageCms, ImageOps

    try:
        picture = Image.open(io.BytesIO(content), formats=("JPEG",))
    except OSError:
        return content
    if picture.mode != "CMYK":
        return content
    upright = ImageOps.exif_transpose(picture)
    try:
        inks = io.BytesIO(picture.info["icc_profile"])
        in_rgb = ImageCms.profileToProfile(upright, inks, ImageCms.createProfile("sRGB"), outputMode="RGB")
    except (KeyError, ImageCms.PyCMSError):
        in_rgb = None
    saved = io.BytesIO()
    (in_rgb or upright.convert("RGB")).save(saved, "JPEG", quality=95, subsampling=0)
    return saved.getvalue()


def _forbid_interpolation(pdf: Any) -> None:
    # PDF/A forbids it, and WeasyPrint asks for it on a bitmap inside an SVG.
    for each in pdf.objects:
        if "Interpolate" in getattr(each, "extra", ()):
            each.extra["Interpolate"] = "false"


@contextlib.contextmanager
def _missing_characters() -> Iterator[set[str]]:
    missing: set[str] = set()

    def is_other(entry: logging.LogRecord) -> bool:
        if str(entry.msg).startswith(".notdef") and isinstance(entry.args, tuple):
            missing.add(str(entry.args[0]))
            return False
        return True

    logger = logging.getLogger("weasyprint")
    logger.addFilter(is_other)
    try:
        yield missing
    finally:
        logger.removeFilter(is_other)
