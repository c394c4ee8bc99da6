"""Checks a bundle with nothing but the bundle and a public key."""

import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields
from decimal import Decimal
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from contracts.domain.codec import from_data
from contracts.domain.errors import BadInputError
from contracts.domain.wording import counted
from planning.domain.problem import Problem
from planning.engine.replay import replay
from review.audit.bundle import contents as layout
from review.audit.bundle import keys
from review.audit.bundle.contents import Contents
from review.audit.bundle.quotes import quote_faults, quotes_in
from review.audit.chain import FIRST_PREVIOUS, chain_faults

_LARGEST_MANIFEST = 100_000_000
_CENT = Decimal("0.01")


@dataclass
class Findings:
    passed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # none: the bundle is sound

    def check(self, faults: Iterable[str], otherwise: str) -> bool:
        found = list(faults)
        self.faults += found
        if not found:
            self.passed.append(otherwise)
        return not found


def verify_bundle(path: Path, public_key: bytes | None = None) -> Findings:
    """`public_key` is the PEM file that the installation published."""
    try:
        with ZipFile(path) as bundle:
            return _verify(bundle, public_key)
    except OSError as error:
        raise BadInputError(f"{path}: {error.strerror or error}") from error
    except (BadZipFile, zlib.error, EOFError) as error:
        raise BadInputError(f"{path} is damaged, or is not a ZIP file.") from error
    except (KeyError, TypeError, ValueError) as error:
        raise BadInputError(f"{path} is not a whole audit bundle: {error}") from error


def _verify(bundle: ZipFile, public_key: bytes | None) -> Findings:
    if bundle.getinfo(layout.MANIFEST).file_size > _LARGEST_MANIFEST:
        raise ValueError("its manifest is too large")
    signed = bundle.read(layout.MANIFEST)
    manifest, findings = json.loads(signed), Findings()
    if manifest["format"] != layout.FORMAT or manifest["version"] > layout.VERSION:
        raise BadInputError("This bundle was made by a newer version. Please upgrade.")
    if public_key is None:
        findings.notes.append(
            "No public key was given, so the bundle's own was used. That shows that it is whole, "
            "but not who made it."
        )
    key = keys.public_key(public_key or manifest["public_key"].encode())
    # Nothing further is parsed until it is known to be what was signed.
    if findings.check(
        _signature_faults(key, bundle.read(layout.SIGNATURE), signed), "The signature is good."
    ) and findings.check(
        _file_faults(bundle, manifest["files"]),
        f"All {len(manifest['files'])} files match their hashes.",
    ):
        _check_substance(bundle, manifest["chain"], findings)
    return findings


def _check_substance(bundle: ZipFile, chain: Any, findings: Findings) -> None:
    data = {part.name: json.loads(bundle.read(f"{part.name}.json")) for part in fields(Contents)}
    contents = from_data(Contents, data)
    findings.check(
        _event_faults(bundle, chain), f"The chain of {counted(chain['length'], 'event')} is whole."
    )
    quotes = quotes_in(data["terms"], data["rules"], data["alternates"], data["cards"])
    findings.check(
        quote_faults(bundle, contents.documents, quotes, findings.notes),
        f"All {len(quotes):,} quotes stand in their documents.",
    )
    findings.check(_support_faults(contents), "Every term rests on a quote or on a person's word.")
    findings.check(
        _replay_faults(contents),
        f"The plan's {counted(len(contents.plan.orders), 'order')} keep every term, at its cost.",
    )


def _signature_faults(key: Ed25519PublicKey, signature: bytes, signed: bytes) -> Iterator[str]:
    try:
        key.verify(signature, signed)
    except InvalidSignature:
        yield "The manifest was altered, or was not signed with this key."


def _file_faults(bundle: ZipFile, hashes: dict[str, str]) -> Iterator[str]:
    names = [member.filename for member in bundle.infolist() if not member.is_dir()]
    if len(set(names)) < len(names):
        yield "The bundle holds two files of the same name."
    for name in sorted(set(names) - hashes.keys() - {layout.MANIFEST, layout.SIGNATURE}):
        yield f"{name} was added."
    for name in sorted(hashes.keys() - set(names)):
        yield f"{name} is missing."
    for name in sorted(hashes.keys() & set(names)):
        digest = hashlib.sha256()
        with bundle.open(name) as member:
            while chunk := member.read(1 << 20):
                digest.update(chunk)
        if digest.hexdigest() != hashes[name]:
            yield f"{name} was altered."


def _event_faults(bundle: ZipFile, chain: Any) -> Iterator[str]:
    with bundle.open(layout.EVENTS) as lines:
        links = [json.loads(line) for line in lines]
    yield from chain_faults(links)
    head = links[-1]["hash"] if links else FIRST_PREVIOUS
    if (len(links), head) != (chain["length"], chain["head"]):
        yield "The chain does not end where the manifest says that it does."


def _support_faults(contents: Contents) -> Iterator[str]:
    people = {answer.by for answer in contents.answers}
    for rule in contents.rules:
        if not rule.origin.evidence and rule.origin.answered_by not in people:
            yield f"{rule.origin.text} has neither evidence nor a recorded answer."
    for alternate in contents.alternates:
        if not alternate.origin.answered_by:
            yield f"The use of {alternate.alternate} has no approval."


def _replay_faults(contents: Contents) -> Iterator[str]:
    played = replay(Problem(contents.tables, contents.rules, contents.alternates), contents.plan)
    yield from (violation.text for violation in played.violations)
    if abs(played.cost.total - contents.cost.total) >= _CENT:
        yield f"The plan costs {played.cost.total:,.2f}, not {contents.cost.total:,.2f}."
