"""The keys and certificates are made here, and belong to nobody."""

import pickle
from datetime import UTC, datetime, timedelta

import pytest
import typer
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import PdfSignatureMetadata, sign_pdf
from pyhanko.sign.fields import SigFieldSpec
from pypdf import PdfReader, PdfWriter

import qualcheck
from qualcheck.core.seal_checks import SignOff
from qualcheck.dossier.seal.signing import open_key, signed
from qualcheck.dossier.seal.stored import StoredDossier


def certify(name, issuer=None, days_left=30):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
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
    monkeypatch.setattr("socket.getaddrinfo", lambda *_, **__: pytest.fail("The network was used."))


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
