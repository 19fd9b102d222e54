"""Verifying a PDF dossier, and signing it."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console

from qualcheck.api.answer import Answer, neither_true_nor_false
from qualcheck.api.arguments import FilePath, FilePaths, optional_path, path_of, paths_of
from qualcheck.core.errors import InputError, refuse, suggest
from qualcheck.core.formatting import printable
from qualcheck.core.progress import Progress, reporting, step
from qualcheck.core.seal_checks import PASSPHRASE_VARIABLE, QUOTED, Check, SignOff, State, worst
from qualcheck.dossier.formats.terminal_listings import print_checks
from qualcheck.dossier.saving import check_destinations, save
from qualcheck.dossier.seal import contents
from qualcheck.dossier.seal.signatures import INSTALL_ADVICE, Trust, has_pyhanko, name_of
from qualcheck.dossier.seal.stored import DamagedError, LaterFormatError, StoredDossier
from qualcheck.dossier.seal.verification import OF_THE_CONTENT, Given, verify_dossier
from qualcheck.dossier.style_file import read_templates

if TYPE_CHECKING:
    from pyhanko.sign.signers import SimpleSigner


@dataclass(frozen=True)
class Verification(Answer):
    """Whether a dossier is what its own inputs give, whatever the lot's verdict.

    It is neither true nor false: test `verification.outcome == "confirmed"`.

    Attributes:
        outcome: `"confirmed"`; `"altered"`; or `"unconfirmed"`, where a difference or a gap may have an
            innocent cause, such as another version.
        checks: What was looked at, each with a `topic`, a `state` like `outcome`, a `summary` and `details`.
            One whose `made` is false was left out, and counts neither for the dossier nor against it.
        extracted: How many files were written into the folder `extract`.
    """

    outcome: State
    checks: tuple[Check, ...]
    extracted: int = 0

    def _print(self, console: Console) -> None:
        print_checks(self.checks, console)

    def __repr__(self) -> str:
        return f"<Verification: {self.outcome}>"

    def __bool__(self) -> bool:
        raise neither_true_nor_false("verification.outcome == 'confirmed'")


@dataclass(frozen=True)
class SignedDossier(Answer):
    """A signed copy of a dossier, which may stand for its path. It is neither true nor false.

    Attributes:
        path: Where it was written.
        role: The sign-off line that was signed.
        signer: The name in the certificate.
        verification: That of the dossier before it was signed. Only an earlier signature can leave it
            unconfirmed.
    """

    path: Path
    role: str
    signer: str
    verification: Verification

    def __fspath__(self) -> str:
        return str(self.path)

    def _print(self, console: Console) -> None:
        if self.verification.outcome is not State.CONFIRMED:
            self.verification._print(console)
        else:
            quotes = (
                quote for each in self.verification.checks if each.topic == QUOTED for quote in each.details
            )
            for quote in quotes:
                console.print(printable(f"You sign these words too. {quote}"), soft_wrap=True)
        line = f"Signed as {self.role} by {self.signer}. Wrote {self.path}"
        console.print(printable(line), soft_wrap=True)

    def __bool__(self) -> bool:
        raise neither_true_nor_false("signed.verification.outcome == 'confirmed'")


class VerifiedButRefusedError(InputError):
    """A refusal that came after verifying, whose findings the user should still see."""

    verification: Verification


def verify(
    dossier: FilePath,
    *,
    extract: FilePath | None = None,
    trust: FilePaths = None,
    trust_timestamp: FilePaths = None,
    inputs: FilePath | None = None,
    templates: FilePath | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Checks a PDF dossier again from the files inside it, and compares the result and the pages.

    Args:
        dossier: A PDF that `check` wrote.
        extract: A new folder to write the embedded files into.
        trust: One or more certificates. Every signer's must be one of them, or be issued by one.
        trust_timestamp: The same for time stamps. Every signature must then bear one.
        inputs: The folder that holds the inputs too large to embed.
        templates: Your copy of the company's own templates, if any.
        progress: Called with the share done, from 0 to 1, and the title of the step.

    Raises:
        InputError: The file is no dossier, or another argument is refused. An altered dossier raises nothing.
    """
    stored = StoredDossier.read(path_of(dossier, "dossier"))
    trusted = Trust(_certificates(trust, "trust"), _certificates(trust_timestamp, "trust_timestamp"))
    given = _given(inputs, templates, trusted)
    if folder := optional_path(extract, "extract"):
        contents.check_extraction(folder)
    with reporting(progress):
        found = _verified(stored, given)
        if folder:
            with _after(found), suppress(DamagedError, LaterFormatError):
                found = Verification(found.outcome, found.checks, contents.extract(stored, folder))
    return found


def sign(
    dossier: FilePath,
    role: str,
    key: FilePath,
    *,
    passphrase: str | Callable[[], str] | None = None,
    output: FilePath | None = None,
    timestamp: str | None = None,
    inputs: FilePath | None = None,
    templates: FilePath | None = None,
    progress: Progress | None = None,
) -> SignedDossier:
    """Verifies a PDF dossier, and writes a copy with a digital signature added. It needs the `sign` extra.

    Args:
        dossier: A PDF that `check` wrote.
        role: The line to sign, as `--as` names it: `"prepared"`, `"reviewed"` or `"approved"`.
        key: Your PKCS#12 file.
        passphrase: That of the key; by default the variable `QUALCHECK_KEY_PASSPHRASE`. A function is called
            for it only if the key is locked and that variable is not set.
        output: The signed copy. By default it lies beside the dossier, with the role in its name.
        timestamp: The address of an RFC 3161 server, whose time stamp goes into the signature.
        inputs: The folder that holds the inputs too large to embed.
        templates: Your copy of the company's own templates, if any.
        progress: Called with the share done, from 0 to 1, and the title of the step.

    Raises:
        InputError: The dossier was not confirmed, the role is out of turn, the key cannot be used, or
            the server gave no time stamp.
    """
    if not has_pyhanko():
        raise refuse(None, f"Signing needs pyHanko. {INSTALL_ADVICE}")
    from qualcheck.dossier.seal.signing import check_turn, signed
    from qualcheck.dossier.seal.time_stamps import TimeServer

    if role not in tuple(SignOff):
        raise refuse(None, f"There is no sign-off line '{role}'. {suggest(str(role), SignOff)}")
    path, line = path_of(dossier, "dossier"), SignOff(role)
    stored = StoredDossier.read(path)
    with suppress(DamagedError):  # verifying reports it
        check_turn(stored, line)
    copy = optional_path(output, "output") or path.with_stem(f"{_unsigned_stem(path.stem)}-{line}")
    key = path_of(key, "key")
    check_destinations([copy], (".pdf",), [path, key])
    clock = None if timestamp is None else TimeServer(timestamp)
    signer = _opened(key, passphrase)
    with reporting(progress):
        with step(share=0.8):
            found = _verified(stored, _given(inputs, templates, Trust()))
        with step("Signing"), _after(found):
            if found.outcome is State.ALTERED:
                raise refuse(
                    None, f"'{path}' was altered, and is not signed. Write it again with qualcheck check."
                )
            if worst(each for each in found.checks if each.topic in OF_THE_CONTENT) is not State.CONFIRMED:
                raise refuse(
                    None,
                    f"'{path}' was not confirmed, and is not signed. Settle what verifying found, "
                    "or write it again with qualcheck check.",
                )
            save({copy: signed(stored, line, signer, clock)})
    return SignedDossier(copy, line.value, name_of(signer.signing_cert), found)


def _given(inputs: FilePath | None, templates: FilePath | None, trust: Trust) -> Given:
    inputs, templates = optional_path(inputs, "inputs"), optional_path(templates, "templates")
    if inputs and not os.path.isdir(inputs):  # noqa: PTH112 (Path.is_dir raises on a long name)
        raise refuse(None, f"'{inputs}' is no folder. Name the one that holds the large inputs.")
    return Given(inputs, read_templates(templates) if templates else None, trust)


def _certificates(given: FilePaths, name: str) -> Sequence[Path]:
    certificates = paths_of(given, name)
    if given is not None and not certificates:
        raise refuse(None, f"'{name}' is empty, so nobody could be trusted. Name at least one certificate.")
    return certificates


def _verified(stored: StoredDossier, given: Given) -> Verification:
    with step("Verifying the dossier"):
        checks = tuple(verify_dossier(stored, given))
    return Verification(worst(checks), checks)


@contextmanager
def _after(verification: Verification) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        refusal = VerifiedButRefusedError(*error.problems)
        refusal.verification = verification
        raise refusal from None


def _unsigned_stem(stem: str) -> str:
    head, _, last = stem.rpartition("-")
    return head if head and last in tuple(SignOff) else stem


def _opened(key: Path, passphrase: str | Callable[[], str] | None) -> "SimpleSigner":
    from qualcheck.dossier.seal.signing import open_key

    known = passphrase if isinstance(passphrase, str) else os.environ.get(PASSPHRASE_VARIABLE)
    signer = open_key(key, known or "")
    if signer is None and known is None:
        if not callable(passphrase):
            raise refuse(None, f"'{key}' needs a passphrase. Give it as text, or set {PASSPHRASE_VARIABLE}.")
        signer = open_key(key, passphrase())
    if signer is None:
        source = "" if known in (None, passphrase) else f" in {PASSPHRASE_VARIABLE}"
        raise refuse(
            None, f"'{key}' cannot be opened: the passphrase{source} is wrong, or the file is damaged."
        )
    return signer
