"""The keys and certificates are made here, and belong to nobody."""

import pickle
import socket
import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
import typer
from asn1crypto import keys as asn1_keys
from asn1crypto import tsp
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import PdfSignatureMetadata, sign_pdf
from pyhanko.sign.fields import SigFieldSpec
from pyhanko.sign.timestamps import DummyTimeStamper
from pypdf import PdfReader, PdfWriter

import qualcheck
from qualcheck.core.seal_checks import SignOff
from qualcheck.dossier.seal.signing import open_key, signed
from qualcheck.dossier.seal.stored import StoredDossier

RELEASED = Path(__file__).parents[2] / "format_1" / "failed-dossier.pdf"
STAMPED_AT = datetime.now(UTC).replace(microsecond=0) - timedelta(hours=1)


def certify(name, issuer=None, days_left=30, stamps_time=False):
    key = rsa.generate_private_key(65537, 2048) if stamps_time else ec.generate_private_key(ec.SECP256R1())
    now = datetime.now(UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    is_authority = issuer is None
    usage = x509.KeyUsage(True, False, False, False, False, is_authority, False, False, False)
    builder = x509.CertificateBuilder(
        issuer_name=subject if is_authority else issuer[1].subject,
        subject_name=subject,
        public_key=key.public_key(),
        serial_number=x509.random_serial_number(),
        not_valid_before=now - timedelta(days=60),
        not_valid_after=now + timedelta(days=days_left),
    )
    builder = builder.add_extension(x509.BasicConstraints(is_authority, None), True).add_extension(
        usage, True
    )
    if stamps_time:
        builder = builder.add_extension(x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING]), True)
    return key, builder.sign(key if is_authority else issuer[0], hashes.SHA256())


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    authority = certify("Test authority")
    for name, (_, certificate) in {"authority": authority, "stranger": certify("Test stranger")}.items():
        (folder / f"{name}.pem").write_bytes(certificate.public_bytes(serialization.Encoding.PEM))
    locked = serialization.BestAvailableEncryption(b"test")
    for name, days_left in {"engineer": 30, "manager": 30, "expired": -1}.items():
        key, certificate = certify(f"Test {name}", authority, days_left)
        content = pkcs12.serialize_key_and_certificates(None, key, certificate, None, locked)
        (folder / f"{name}.p12").write_bytes(content)
    return folder


@pytest.fixture(scope="module")
def reviewed(dossier, keys):
    stored, key = StoredDossier.read(dossier), open_key(keys / "engineer.p12", "test")
    for role in (SignOff.PREPARED, SignOff.REVIEWED):
        stored = StoredDossier(signed(stored, role, key))
    path = dossier.with_name("dossier-reviewed.pdf")
    path.write_bytes(stored.content)
    return path


@pytest.fixture(autouse=True)
def offline_with_passphrase(monkeypatch):
    monkeypatch.setenv("QUALCHECK_KEY_PASSPHRASE", "test")
    monkeypatch.setenv("no_proxy", "*")
    look_up = socket.getaddrinfo

    def loopback_only(host, *rest, **more):
        return look_up(host, *rest, **more) if host == "127.0.0.1" else pytest.fail("The network was used.")

    monkeypatch.setattr("socket.getaddrinfo", loopback_only)


@pytest.fixture(scope="module")
def time_server(keys):
    """An RFC 3161 server on loopback, whose path says how it answers. Its clock is an hour slow."""
    authority = certify("Test time authority")
    (keys / "time.pem").write_bytes(authority[1].public_bytes(serialization.Encoding.PEM))
    key, certificate = certify("Test clock", authority, stamps_time=True)
    der = serialization.Encoding.DER
    private = key.private_bytes(der, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    clock = DummyTimeStamper(
        asn1_x509.Certificate.load(certificate.public_bytes(der)),
        asn1_keys.PrivateKeyInfo.load(private),
        fixed_dt=STAMPED_AT,
    )

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
            if self.path == "/of-another-hash":
                request["message_imprint"]["hashed_message"] = bytes(32)
            answer = b"<html>" if self.path == "/web-page" else clock.request_tsa_response(request).dump()
            self.send_response(503 if self.path == "/busy" else 200)
            self.end_headers()
            self.wfile.write(answer)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_time_stamp_gives_the_time_and_is_trusted_apart(keys, time_server, command, tmp_path):
    stamped, options = tmp_path / "stamped.pdf", ("--as", "prepared", "--key", keys / "engineer.p12")
    assert command("sign", RELEASED, *options, "--timestamp", time_server, "-o", stamped)[0] == 0
    signer = ("--trust", keys / "authority.pem")
    status, text = command("verify", stamped, *signer, "--trust-timestamp", keys / "time.pem")
    assert (status, "stamped by Test clock, whom you trust" in text) == (0, True)
    assert f"on {STAMPED_AT:%Y-%m-%d %H:%M} UTC" in text
    status, text = command("verify", stamped, *signer)
    assert (status, "check it with --trust-timestamp" in text) == (0, True)
    assert command("verify", stamped, "--trust-timestamp", keys / "authority.pem")[0] == 3
    assert command("verify", stamped, "--trust", keys / "time.pem")[0] == 3
    # The signer's signature does not cover the stamp, so only the stamp's own can show this.
    time, other = (f"{each:%Y%m%d%H%M}".encode().hex() for each in (STAMPED_AT, STAMPED_AT - timedelta(1)))
    stamped.write_bytes(stamped.read_bytes().replace(time.encode(), other.encode()))
    status, text = command("verify", stamped)
    assert (status, "time stamp was altered" in text) == (1, True)


def test_trust_in_time_stamps_asks_for_one(reviewed, keys):
    assert qualcheck.verify(reviewed, trust_timestamp=keys / "authority.pem").outcome == "unconfirmed"


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("{}/busy", "gave no time stamp (Service Unavailable)"),
        ("{}/web-page", "no RFC 3161 time stamp"),
        ("{}/of-another-hash", "does not hold"),
        ("time-server", "is no address of a time stamp server"),
    ],
)
def test_without_its_time_stamp_nothing_is_signed(keys, time_server, command, tmp_path, address, words):
    options = ("--as", "prepared", "--key", keys / "engineer.p12", "-o", tmp_path / "out.pdf")
    status, text = command("sign", RELEASED, *options, "--timestamp", address.format(time_server))
    assert (status, words in text) == (2, True)
    assert not list(tmp_path.iterdir())


def test_pages_that_were_not_confirmed_are_not_signed(write_dossier, keys, command, tmp_path):
    (tmp_path / "ours").mkdir()
    (tmp_path / "ours" / "company.css").write_text('.scope::after { content: " Form 17" }')
    (tmp_path / "company.yaml").write_text("templates: ours")
    dossier = write_dossier(tmp_path / "styled.pdf", style=tmp_path / "company.yaml")
    arguments = ("sign", dossier, "--as", "prepared", "--key", keys / "engineer.p12")
    status, text = command(*arguments)
    assert (status, "was not confirmed, and is not signed" in text, "Form 17" in text) == (2, True, True)
    assert not (tmp_path / "styled-prepared.pdf").exists()
    assert command(*arguments, "--templates", tmp_path / "ours")[0] == 0


def test_three_signatures_one_after_another(reviewed, keys, command):
    assert command("sign", reviewed, "--as", "approved", "--key", keys / "manager.p12")[0] == 0
    approved = reviewed.with_name("dossier-approved.pdf")
    assert approved.read_bytes().startswith(reviewed.read_bytes())
    fields = PdfReader(approved).get_fields()
    assert [field["/V"]["/SubFilter"] for field in fields.values()] == ["/ETSI.CAdES.detached"] * 3
    status, text = command("verify", approved, "--trust", keys / "authority.pem")
    assert status == 0
    assert "Prepared Signed by Test engineer" in text
    assert "Approved Signed by Test manager" in text
    assert text.count("Only signatures were added since") == 2


def test_a_name_is_only_as_good_as_its_certificate(reviewed, keys, command):
    status, text = command("verify", reviewed)
    assert (status, "Anyone can put that name" in text) == (0, True)
    status, text = command("verify", reviewed, "--trust", keys / "stranger.pem")
    assert (status, "does not lead to one that you trust" in text) == (3, True)


def test_trust_asks_for_a_signature(dossier, keys, command):
    assert command("verify", dossier, "--trust", keys / "authority.pem")[0] == 3


def test_an_empty_trust_is_refused(dossier, tmp_path):
    for nothing in [], tmp_path.glob("*.pem"):
        with pytest.raises(qualcheck.InputError, match="'trust' is empty"):
            qualcheck.verify(dossier, trust=nothing)


@pytest.mark.parametrize("place", ["information", "xmp"])
def test_another_title_is_an_alteration(dossier, reviewed, command, tmp_path, place):
    for path, signatures in (dossier, 0), (reviewed, 2):
        with (tmp_path / "changed.pdf").open("wb") as changed:
            writer = PdfWriter(path, incremental=True)
            if place == "xmp":
                xmp = writer.root_object["/Metadata"]
                xmp.set_data(xmp.get_data().replace(b"Qualification dossier", b"Lot passed"))
            else:
                writer.add_metadata({"/Title": "Lot passed"})
            writer.write(changed)
        status, text = command("verify", tmp_path / "changed.pdf")
        assert (status, text.count("the file has been changed since")) == (1, signatures)
        assert "The title or other properties" in text


def test_a_change_after_signing_is_reported_and_is_not_signed(reviewed, keys, command, tmp_path):
    with reviewed.open("rb") as file, (tmp_path / "changed.pdf").open("wb") as changed:
        writer = IncrementalPdfFileWriter(file)
        writer.add_stream_to_page(0, writer.add_object(generic.StreamObject(stream_data=b"0 0 99 99 re f")))
        writer.write(changed)
    status, text = command("verify", tmp_path / "changed.pdf")
    assert (status, text.count("the file has been changed since")) == (1, 2)
    assert (
        command("sign", tmp_path / "changed.pdf", "--as", "approved", "--key", keys / "manager.p12")[0] == 2
    )
    assert not (tmp_path / "changed-approved.pdf").exists()


def test_a_byte_changed_under_a_signature_is_reported(reviewed, command, tmp_path):
    (tmp_path / "changed.pdf").write_bytes(reviewed.read_bytes().replace(b"%PDF-1.7", b"%PDF-1.6", 1))
    status, text = command("verify", tmp_path / "changed.pdf")
    assert (status, "the file has been changed since" in text) == (1, True)


def test_a_signature_may_not_cover_the_verdict(dossier, keys, command, tmp_path):
    field = SigFieldSpec("approved", box=(50, 500, 550, 620))
    with dossier.open("rb") as file:
        about, key = PdfSignatureMetadata(field_name="approved"), open_key(keys / "manager.p12", "test")
        covered = sign_pdf(IncrementalPdfFileWriter(file), about, key, new_field_spec=field)
    (tmp_path / "covered.pdf").write_bytes(covered.getvalue())
    status, text = command("verify", tmp_path / "covered.pdf")
    assert (status, "a signature covers" in text) == (1, True)


@pytest.mark.parametrize(
    ("role", "key", "words"),
    [
        ("reviewed", "manager.p12", "already signed as reviewed"),
        ("approved", "expired.p12", "is valid only from"),
        ("approved", "authority.pem", "is no PKCS#12 file"),
    ],
)
def test_refusals(reviewed, keys, command, tmp_path, role, key, words):
    status, text = command("sign", reviewed, "--as", role, "--key", keys / key, "-o", tmp_path / "out.pdf")
    assert (status, words in text) == (2, True)
    assert not list(tmp_path.iterdir())


def test_a_signed_dossier_is_never_overwritten(reviewed, case, command, tmp_path):
    (copy := tmp_path / "signed.pdf").write_bytes(reviewed.read_bytes())
    status, text = command("check", case / "spec.yaml", case / "evidence.yaml", "-o", copy)
    assert (status, "bears a digital signature" in text) == (2, True)
    assert copy.read_bytes() == reviewed.read_bytes()


def test_signing_the_same_line_again_says_so(reviewed, keys, command):
    assert "already signed" in command("sign", reviewed, "--as", "reviewed", "--key", keys / "manager.p12")[1]


def test_a_wrong_passphrase_is_told_from_a_missing_one(dossier, keys, command, monkeypatch):
    arguments = ("sign", dossier, "--as", "prepared", "--key", keys / "manager.p12")
    monkeypatch.setenv("QUALCHECK_KEY_PASSPHRASE", "tset")
    assert "the passphrase in QUALCHECK_KEY_PASSPHRASE is wrong" in command(*arguments)[1]
    monkeypatch.delenv("QUALCHECK_KEY_PASSPHRASE")
    assert "no terminal to ask on" in command(*arguments)[1]


def test_a_missing_certificate_is_refused_although_nothing_is_signed(dossier, command):
    status, text = command("verify", dossier, "--trust", "nowhere.pem")
    assert (status, "There is no file" in text) == (2, True)


def test_giving_up_at_the_passphrase_is_a_refusal(dossier, keys, command, monkeypatch):
    def give_up(*_, **__):
        raise typer.Abort

    monkeypatch.delenv("QUALCHECK_KEY_PASSPHRASE")
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("typer.prompt", give_up)
    assert command("sign", dossier, "--as", "prepared", "--key", keys / "manager.p12")[0] == 2


def test_the_library_signs_with_a_passphrase_and_never_an_altered_dossier(
    dossier, keys, tmp_path, monkeypatch
):
    monkeypatch.delenv("QUALCHECK_KEY_PASSPHRASE")
    key, cut = keys / "engineer.p12", tmp_path / "cut.pdf"
    done = qualcheck.sign(dossier, "prepared", key, passphrase="test", output=tmp_path / "signed.pdf")
    assert qualcheck.verify(done) == qualcheck.verify(tmp_path / "signed.pdf")
    assert pickle.loads(pickle.dumps(done)).to_dict()["signer"] == "Test engineer"
    assert qualcheck.verify(done.path, trust=keys / "authority.pem").outcome == "confirmed"
    cut.write_bytes(dossier.read_bytes()[:-500])
    for path, role, passphrase, message in [
        (cut, "prepared", "test", "was altered"),
        (dossier, "prepared", None, "needs a passphrase"),
        (dossier, "prepared", "other", "the passphrase is wrong"),
        (dossier, "aproved", "test", "Did you mean 'approved'"),
    ]:
        with pytest.raises(qualcheck.InputError) as refused:
            qualcheck.sign(path, role, key, passphrase=passphrase, output=tmp_path / "not.pdf")
        assert message in str(pickle.loads(pickle.dumps(refused.value)))
    assert not (tmp_path / "not.pdf").exists()
