"""Writes PDFs of every kind that qualcheck makes, and has veraPDF check each against PDF/A-3b.

    python benchmarks/pdfa.py [FOLDER]

Needs `verapdf` on PATH (conda-forge has it) and the `sign` extra. The PDFs are kept if a folder is named.
Exits 1 if one does not conform.
"""

import base64
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from PIL import Image
from pypdf import PdfWriter

from qualcheck.core.bundled import bundled_folder
from qualcheck.core.seal_checks import SignOff

CLAIM = """claim 22.6 --devices 48 --duration 192 --failures 0 --test-temperature 135 --use-temperature 25
    --activation-energy 0.8 --confidence 60 --my-temperature 55"""
PASSPHRASE = "test"
BITMAPS = {"png": ("1", "L", "LA", "P", "RGB", "RGBA", "I;16"), "jpeg": ("L", "RGB", "CMYK")}
SVG = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 100">
<linearGradient id="fade"><stop stop-color="teal"/><stop offset="1" stop-opacity="0"/></linearGradient>
<rect width="200" height="100" fill="url(#fade)"/><circle cx="50" cy="50" r="40" opacity="0.5"/>
<text x="100" y="60" font-size="30">Logo</text>
<image x="200" width="100" height="100" href="data:image/{ending};base64,{bitmap}"/></svg>"""
SPEC = """format: 1
id: DS-1
parameters: {power: {unit: mW}}
tests: {life: {criteria: {power: {parameter: power, decrease: 10 %}}}}
"""
OTHER_SCRIPTS = "Ωμέγα Жук שלום ليزر 激光器 レーザー 레이저 🔦"


def qualcheck(*arguments: object) -> None:
    command = [sys.executable, "-m", "qualcheck", *map(str, arguments)]
    environment = os.environ | {"QUALCHECK_KEY_PASSPHRASE": PASSPHRASE}
    ran = subprocess.run(command, capture_output=True, text=True, env=environment)
    if ran.returncode not in (0, 1, 3):
        sys.exit(ran.stderr)


def small_lot(folder: Path, name: str, devices: int) -> tuple[Path, Path]:
    """A specification and evidence with synthetic readings, in which `name` stands wherever text can."""
    rows = [f"{name}{n},{hours},{10 - hours * (n % 13) / 5000}" for n in range(devices) for hours in (0, 500)]
    (folder / f"{name}.csv").write_text("\n".join(["device,time (h),power (mW)", *rows]), "utf-8")
    spec, evidence = folder / f"{name}-spec.yaml", folder / f"{name}.yaml"
    spec.write_text(f"{SPEC}title: {name}", "utf-8")
    evidence.write_text(f"format: 1\nlot: {name}\ntests:\n  life:\n    measurements: {name}.csv", "utf-8")
    return spec, evidence


def bitmap(ending: str, mode: str) -> bytes:
    saved = io.BytesIO()
    Image.linear_gradient("L").convert(mode).save(saved, ending)
    return saved.getvalue()


def logos() -> Iterator[tuple[str, bytes]]:
    for ending, modes in BITMAPS.items():
        for mode in modes:
            yield f"{mode.replace(';', '')}.{ending}", bitmap(ending, mode)
    for ending, mode in (("png", "RGBA"), ("jpeg", "CMYK")):
        inner = base64.b64encode(bitmap(ending, mode)).decode()
        yield f"{mode}.svg", SVG.format(ending=ending, bitmap=inner).encode()


def key_file() -> bytes:
    key, now = rsa.generate_private_key(65537, 2048), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Test signer")])
    days = (now - timedelta(days=1), now + timedelta(days=1))
    certificate = x509.CertificateBuilder(name, name, key.public_key(), 1, *days).sign(key, hashes.SHA256())
    locked = serialization.BestAvailableEncryption(PASSPHRASE.encode())
    return pkcs12.serialize_key_and_certificates(None, key, certificate, None, locked)


def write_pdfs(inputs: Path, out: Path) -> None:
    for spec in sorted(bundled_folder("specs").glob("*.yaml")):
        evidence = bundled_folder("examples") / spec.stem / "evidence.yaml"
        qualcheck("check", spec, evidence, "-o", out / f"{spec.stem}.pdf")
    decided = ("--full", "--disposition", "hold", "--reason", "Under review")
    qualcheck("check", spec, evidence, *decided, "-o", out / "full-with-disposition.pdf")
    qualcheck("check", *small_lot(inputs, "large", 10_000), "-o", out / "large-lot.pdf")
    qualcheck("check", *small_lot(inputs, OTHER_SCRIPTS, 3), "-o", out / "other-scripts.pdf")
    lot = small_lot(inputs, "small", 3)
    qualcheck("compare", *lot, inputs / "large.yaml", "-o", out / "comparison.pdf")
    qualcheck(*CLAIM.split(), "-o", out / "claim.pdf")
    style = inputs / "style.yaml"
    for name, content in logos():
        (inputs / name).write_bytes(content)
        style.write_text(f"company: Example Ltd\nlogo: {name}\npaper: Letter\nmark: Confidential")
        qualcheck("check", *lot, "--style", style, "-o", out / f"logo-{name}.pdf")
    (inputs / "key.p12").write_bytes(key_file())
    pdf = out / "capacitor.pdf"
    for role in SignOff:
        qualcheck("sign", pdf, "--as", role, "--key", inputs / "key.p12", "-o", out / f"signed-{role}.pdf")
        pdf = out / f"signed-{role}.pdf"


def broken_rules(pdfs: list[Path]) -> Iterator[list[str]]:
    command = ["verapdf", "--flavour", "3b", "--format", "json", *map(str, pdfs)]
    jobs = json.loads(subprocess.run(command, capture_output=True).stdout)["report"]["jobs"]
    results = {Path(job["itemDetails"]["name"]).name: job["validationResult"][0] for job in jobs}
    for pdf in pdfs:
        rules = results[pdf.name]["details"]["ruleSummaries"]
        yield [f"{rule['clause']}: {rule['description']}" for rule in rules]


def main(folder: str = "") -> None:
    if not shutil.which("verapdf"):
        sys.exit("veraPDF was not found. Install it, and put 'verapdf' on PATH.")
    with tempfile.TemporaryDirectory() as scratch:
        inputs, out = Path(scratch), Path(folder or Path(scratch, "out"))
        write_pdfs(inputs, out)
        # An ordinary PDF shows that the validator does object.
        ordinary = PdfWriter()
        ordinary.add_blank_page(100, 100)
        ordinary.write(inputs / "ordinary.pdf")
        pdfs = sorted(out.glob("*.pdf"))
        of_ordinary, *faults = broken_rules([inputs / "ordinary.pdf", *pdfs])
    if not of_ordinary:
        sys.exit("veraPDF passed a PDF that is not PDF/A, so its report cannot be trusted.")
    for pdf, rules in zip(pdfs, faults, strict=True):
        print(f"{pdf.name:28}", "\n    ".join(["does not conform", *rules]) if rules else "conforms")
    print(f"{faults.count([])} of {len(pdfs)} conform to PDF/A-3b.")
    sys.exit(any(faults))


if __name__ == "__main__":
    main(*sys.argv[1:])
