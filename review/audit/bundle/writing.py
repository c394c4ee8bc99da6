import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from contracts.domain.codec import to_data
from review.audit.bundle import contents as layout
from review.audit.bundle import keys
from review.audit.bundle.contents import BundledDocument, Contents
from review.audit.bundle.summary import summary
from review.audit.chain import FIRST_PREVIOUS


def write_bundle(
    target: IO[bytes],
    contents: Contents,
    *,
    files_of: Callable[[BundledDocument], tuple[bytes, str]],
    links: Iterable[Mapping[str, Any]],
    private_key_pem: bytes,
) -> None:
    """`files_of` gives a document's original and its text; `links` is the whole audit chain."""
    chain = {"length": 0, "head": FIRST_PREVIOUS}
    disclosed: list[Any] = []

    def event_lines() -> Iterator[bytes]:
        for link in links:
            chain.update(length=link["sequence"], head=link["hash"])
            if "content" in link:
                details = json.loads(link["content"])
                disclosed.append(details | {"before": None, "after": None})
            yield json.dumps(link).encode() + b"\n"

    with ZipFile(target, "w", ZIP_DEFLATED) as bundle:
        hashes = {layout.EVENTS: _add(bundle, layout.EVENTS, event_lines())}
        for name, data in _files(contents, files_of, disclosed):
            hashes[name] = _add(bundle, name, [data])
        manifest = _json(
            {
                "format": layout.FORMAT,
                "version": layout.VERSION,
                "public_key": keys.public_key_of(private_key_pem).decode(),
                "chain": chain,
                "files": hashes,
            }
        )
        bundle.writestr(layout.MANIFEST, manifest)
        bundle.writestr(layout.SIGNATURE, keys.private_key(private_key_pem).sign(manifest))


def _files(
    contents: Contents,
    files_of: Callable[[BundledDocument], tuple[bytes, str]],
    events: list[Any],
) -> Iterator[tuple[str, bytes]]:
    yield layout.SUMMARY, summary(contents, events).encode()
    for name, data in to_data(contents).items():
        yield f"{name}.json", _json(data)
    for document in contents.documents:
        original, text = files_of(document)
        yield document.original_path, original
        yield document.text_path, text.encode()


def _add(bundle: ZipFile, name: str, chunks: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    with bundle.open(name, "w", force_zip64=True) as member:
        for chunk in chunks:
            digest.update(chunk)
            member.write(chunk)
    return digest.hexdigest()


def _json(data: object) -> bytes:
    return json.dumps(data, indent=1, ensure_ascii=False).encode()
