"""The pages beside the six ways, and what a pass may not hide."""

import subprocess

import pytest

import qualcheck

# Device 3 rises by 30 %, and the others by under 2 %.
LIFE = "S/N,Hours,Ith (mA)\n" + "".join(
    f"{n},0,{10 + n / 10}\n{n},1000,{(10 + n / 10) * (1.3 if n == 3 else 1 + n / 300):.3f}\n"
    for n in range(1, 6)
)


@pytest.fixture
def failing(user):
    user.new_lot({"life.csv": LIFE}, Lot="F1")
    user.click("Save and continue")
    user.click("Draft from the data")
    user.set("May rise by", "20 %")
    user.click("Save and continue")
    assert user.verdict == "fail"
    return user


def page_one(path):
    text = subprocess.run(["pdftotext", "-l", "1", path, "-"], capture_output=True, text=True, check=True)
    return " ".join(text.stdout.split())


def test_a_limit_that_is_loosened_after_a_failure_is_on_every_page_and_in_the_dossier(failing):
    user = failing
    user.click("3. Specification")
    user.set("May rise by", "20")
    user.click("Save and continue")
    user.look("specification-error")
    assert "Write a percentage" in user.within("Ith").locator(".wrong .error").inner_text()
    user.set("May rise by", "20 %")
    user.click("Save")
    user.set("May rise by", "40 %")
    user.click("Save and continue")
    user.look("verdict-overturned")
    told = "failed before this change: tests.life.criteria.ith.increase went from '20 %' to '40 %'"
    assert (user.verdict, told in user.text) == ("pass", True)
    user.click("Continue to the dossier")
    assert told in user.text
    user.click("Write the dossier")
    assert "1 finding would not pass but for a change" in page_one(user.download("Download the dossier"))
    user.click("Lots")
    user.page.get_by_text("Rests on a change or a choice").wait_for()
    user.look("lots")


def test_waiver_disposition_letter_signature_and_verifying(failing, tmp_path):
    user, key = failing, tmp_path / "key.p12"
    for command in (
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=Tester -addext keyUsage=nonRepudiation -keyout k -out c",
        "pkcs12 -export -inkey k -in c -passout pass:open-sesame -out key.p12",
    ):
        subprocess.run(["openssl", *command.split()], cwd=tmp_path, check=True, capture_output=True)
    user.click("Continue to the dossier")
    user.set("Reject")
    user.click("Write the dossier")
    assert "Give the reason" in user.text
    user.set("Reason", "One laser drifts")
    user.click("Write the dossier")
    assert "One laser drifts" in page_one(user.download("Download the dossier"))
    assert "failure analysis" in page_one(user.download("Download the letter to the supplier"))

    user.click("Waivers")
    user.fill(
        Finding_to_waive="tests.life.criteria.ith", Why_it_is_accepted="Prototypes only", Approved_by="QA"
    )
    user.click("Record the waiver")
    assert "PASS with 1 waiver" in user.text
    assert "Download the dossier" not in user.text  # that of the failing lot is no longer offered
    user.click("Write the dossier")
    user.click("Sign")
    user.give({"mine.p12": key.read_bytes()}, "Key file")
    user.set("Passphrase", "wrong")
    user.click("Verify and sign")
    user.look("dossier-sign")
    assert "mine.p12" in user.page.locator(".problems").inner_text()
    user.set("Passphrase", "open-sesame")
    user.click("Verify and sign")
    signed = user.download("Download the dossier, signed as prepared").read_bytes()
    kept = [*user.server.folder.rglob("*.*"), *user.server.folder.parent.glob("*.log")]
    assert not any(b"open-sesame" in each.read_bytes() or each.suffix == ".p12" for each in kept)

    user.click("Verify a dossier")
    user.give({"signed.pdf": signed}, "Choose a file")
    user.give({"c.pem": (tmp_path / "c").read_bytes()}, "Certificates that you trust")
    user.click("Verify")
    user.look("verify")
    assert (user.verdict, "Tester" in user.text) == ("confirmed", True)
    user.give({"letter.pdf": b"Dear Sir"}, "Choose a file")
    user.click("Verify")
    assert "letter.pdf" in user.page.locator(".problems").inner_text()
    assert "CONFIRMED" not in user.text


def test_a_file_that_nothing_reads_withholds_the_verdict_until_a_reason_is_on_record(failing):
    user = failing
    user.click("1. Files")
    user.give({"photo.png": b"\x89PNG\0"})
    user.look("files")
    user.click("Save and continue")
    user.click("4. Verdict")
    user.look("no-verdict")
    assert "No verdict yet" in user.text
    user.click("See how the files were read")
    user.fill(This_file_holds="not_read", Why_it_is_not_read="A picture of the oven")
    user.click("Save and continue")
    assert "The file 'photo.png' was received and is not judged: A picture of the oven." in user.text


def test_the_tutorial_with_a_trial(user):
    user.look("home")
    user.page.get_by_role("button", name="tutorial").click()
    user.settle()
    user.look("tutorial-reading")
    user.set("What column F, LOP 0 h (mW) holds", "fibre_power")
    user.click("Save and continue")
    user.look("tutorial-open")
    assert "lacks readings of fibre power for 1 device (0007)" in user.text
    user.click("2. How they were read")
    user.page.get_by_role("link", name="late-reading.xlsx").click()
    user.settle()
    user.fill(This_file_holds="measurements", Of_the_test="tests.life")
    user.click("Save and continue")
    assert user.verdict == "pass"

    spec = user.server.folder / "Example tutorial" / "spec.yaml"
    before = spec.read_text("utf-8")
    user.set("Activation energy of wear out", "0.05")
    user.click("Try")
    user.look("tutorial-trial")
    assert "Trial, not saved. With these figures the lot would be Fail" in user.text
    assert (user.verdict, spec.read_text("utf-8")) == ("pass", before)
    user.click("Save to the specification")
    assert (user.verdict, spec.read_text("utf-8")) == ("fail", before.replace("0.5 eV", "0.05 eV"))


def test_a_refused_word_is_mended_and_a_life_is_required_by_the_form_alone(user):
    lives = (
        "Unit,Hours,Status\n" + "".join(f"U{n},{900 + 40 * n},XQ\n" for n in range(1, 9)) + "U9,1500,survived"
    )
    user.new_lot({"wear.csv": lives})
    user.look("reading-word")
    assert "Refused at row 2" in user.text
    user.click("Words for a failed device")
    user.page.keyboard.type("XQ")
    user.page.get_by_label("Temperature °C", exact=True).fill("85")
    user.click("Save and continue")
    user.click("Draft from the data")
    user.fill("In service", Service_life="1 year", Temperature="85")
    user.click("Life and failure rate")
    user.set("Add a prediction from", "lifetimes")
    user.click("Save")
    user.fill(Activation_energy="0.5", Add_a_requirement_on="life")
    user.click("Save")
    user.set("Life, at least", "2000 h")
    user.set("Confidence", "90")
    user.look("specification-life")
    user.click("Save and continue")
    assert user.verdict == "fail"  # eight of nine were dead by 1220 h
    assert user.checked("wear").findings["requirements.life"].verdict == "fail"


def test_a_claim_a_plan_and_a_comparison(user):
    user.click("Check a claim")
    user.fill(
        Failure_rate="5", Devices_tested="231", Time_on_test="1000", Failures="0", Test_temperature="125"
    )
    user.fill(Quoted_for="55", Activation_energy="seven", Confidence="60")
    user.click("Check the claim")
    assert "'Activation energy'" in user.page.locator(".problems").inner_text()
    user.set("Activation energy", "0.7")
    user.click("Check, and write a PDF")
    user.look("claim")
    # By hand: 0.916 / (231 000 h × 77.7) is 51 FIT.
    assert (user.verdict, "51" in user.text) == ("fail", True)
    assert qualcheck.verify(user.download("Download the PDF")).outcome == "confirmed"

    user.click("Plan a test")
    user.fill(Specification="ic-operating-life", Temperatures_to_try="125", Lengths_to_try="1000")
    user.click("Plan")
    user.look("plan")
    option = next(
        iter(qualcheck.plan("ic-operating-life", temperature=125, duration=1000).requirements.values())
    )
    assert str(option.options[0]["smallest"]["devices"]) in user.text

    user.click("Compare lots")
    assert "This folder has none" in user.text
    for _ in range(2):
        user.click("Lots")
        user.page.get_by_role("button", name="ic-operating-life").click()
        user.settle()
    user.click("Compare lots")
    for box in user.page.get_by_role("checkbox").all():
        box.check()
    user.click("Compare")
    user.look("compare")
    assert "None is shown to comply" in user.text


def test_by_keyboard_at_twice_the_size(failing):
    page = failing.page
    page.set_viewport_size({"width": 640, "height": 400})  # 1280 px at 200 %
    for step in ("1. Files", "2. How they were read", "3. Specification", "4. Verdict", "5. Dossier"):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == step:
                break
        with page.expect_navigation():
            page.keyboard.press("Enter")
        failing.settle()
        failing.look(f"zoom-{step[0]}")
        assert failing.step == step
        assert page.evaluate("document.documentElement.scrollWidth") <= 640
        unnamed = "e => !e.labels.length && !e.ariaLabel"
        assert (
            page.locator("input:not([type=hidden]), select, textarea").evaluate_all(
                f"all => all.filter({unnamed}).length"
            )
            == 0
        )
