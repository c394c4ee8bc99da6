import hashlib
import io
import json
from pathlib import Path
from zipfile import ZipFile

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.core.exceptions import PermissionDenied

from contracts.domain.errors import BadInputError
from review import services
from review.audit.bundle import keys, public_key_of, verify_bundle
from tests.support.installation import planned, release

# Made by version 0.1.0. Every later version must find it sound.
RELEASED = Path(__file__).parents[2] / "released" / "0.1.0"
FORGER = Ed25519PrivateKey.generate().private_bytes(
    serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
)


@pytest.fixture
def files():
    with ZipFile(RELEASED / "bundle.zip") as bundle:
        return {name: bundle.read(name) for name in bundle.namelist()}


@pytest.fixture
def faults(tmp_path):
    def of(files, key=None):
        with ZipFile(tmp_path / "bundle.zip", "w") as bundle:
            for name, data in files.items():
                bundle.writestr(name, data)
        key = key or (RELEASED / "signing-key.pub").read_bytes()
        return " ".join(verify_bundle(tmp_path / "bundle.zip", key).faults)

    return of


@pytest.fixture
def faults_if_signed(faults):
    """As if whoever holds the key had made the change, so that only the substance can betray it."""

    def of(files):
        manifest = json.loads(files["manifest.json"])
        manifest["files"] = {n: hashlib.sha256(files[n]).hexdigest() for n in manifest["files"]}
        signed = json.dumps(manifest).encode()
        forged = {"manifest.json": signed, "manifest.sig": keys.private_key(FORGER).sign(signed)}
        return faults(files | forged, public_key_of(FORGER))

    return of


def edited(files, name, edit):
    data = json.loads(files[name])
    edit(data)
    return files | {name: json.dumps(data).encode()}


def test_a_new_bundle_is_sound_and_discloses_only_its_own_events(
    transactional_db, analyst, admin, client, settings, tmp_path
):
    plan = planned()
    release(plan, analyst)
    client.force_login(analyst)
    with (tmp_path / "new.zip").open("wb") as target:
        services.export_bundle(plan=plan, target=target, actor=admin)
    key = public_key_of(settings.SIGNING_KEY_FILE.read_bytes())
    findings = verify_bundle(tmp_path / "new.zip", key)
    assert (findings.faults, findings.notes, len(findings.passed)) == ([], [], 6)
    with ZipFile(tmp_path / "new.zip") as bundle:
        events, summary = bundle.read("events.jsonl"), bundle.read("summary.html")
        assert "ortools" in json.loads(bundle.read("checklist.json"))["versions"]
    assert b"plan.released" in events
    assert b"user.signed_in" not in events
    assert b"Released by Ana Lindqvist" in summary
    with pytest.raises(PermissionDenied):
        services.export_bundle(plan=plan, target=io.BytesIO(), actor=analyst)


def test_a_released_versions_bundle_is_sound(files, faults, faults_if_signed):
    assert faults(files) == ""
    assert faults_if_signed(files) == ""


def test_without_a_key_it_says_that_the_maker_is_not_proven():
    assert "not who made it" in verify_bundle(RELEASED / "bundle.zip").notes[0]


def test_another_key_is_caught(files, faults):
    assert "not signed with this key" in faults(files, public_key_of(FORGER))


def test_any_altered_file_is_caught(files, faults):
    for name in files:
        assert "altered" in faults(files | {name: files[name] + b" "}), name


def test_a_dropped_or_added_file_is_caught(files, faults):
    assert "answers.json is missing" in faults({n: d for n, d in files.items() if "answ" not in n})
    assert "extra.txt was added" in faults(files | {"extra.txt": b""})


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (lambda lines: lines[:2] + lines[3:], "Event 3 is missing"),
        (lambda lines: [lines[1], lines[0], *lines[2:]], "Event 1 is missing or out of place"),
        (lambda lines: lines[:-1], "does not end where"),
        (lambda lines: [*lines[:-1], lines[-1].replace(b"admin", b"other")], "has been altered"),
    ],
    ids=["dropped", "reordered", "last dropped", "last altered"],
)
def test_a_broken_chain_is_caught(files, faults_if_signed, edit, fault):
    lines = edit(files["events.jsonl"].splitlines(keepends=True))
    assert fault in faults_if_signed(files | {"events.jsonl": b"".join(lines)})


def test_a_quote_is_sought_in_the_original_too(files, faults_if_signed):
    reworded = {
        name: data.replace(b"100 units", b"900 units")
        for name, data in files.items()
        if name.startswith(("texts/", "terms", "rules", "cards"))
    }
    assert "does not say" in faults_if_signed(files | reworded)


def test_a_swapped_document_is_caught(files, faults_if_signed):
    name = next(name for name in files if name.startswith("documents/"))
    assert "not the file that was read" in faults_if_signed(files | {name: b"Other terms"})


def test_a_plan_that_breaks_a_term_is_caught(files, faults_if_signed):
    def shrink(plan):
        plan["orders"][0]["quantity"] = "1"

    assert "MOQ" in faults_if_signed(edited(files, "plan.json", shrink))


def test_a_wrong_cost_is_caught(files, faults_if_signed):
    cheaper = edited(files, "cost.json", lambda cost: cost.update(purchase="1"))
    assert "The plan costs" in faults_if_signed(cheaper)


def test_a_term_whose_answer_is_gone_is_caught(files, faults_if_signed):
    assert "neither evidence nor" in faults_if_signed(edited(files, "answers.json", list.clear))


def test_what_is_no_bundle_is_bad_input(tmp_path):
    (tmp_path / "text.zip").write_text("No bundle")
    ZipFile(tmp_path / "empty.zip", "w").close()
    for name in ("text.zip", "empty.zip", "absent.zip"):
        with pytest.raises(BadInputError, match=name):
            verify_bundle(tmp_path / name)
