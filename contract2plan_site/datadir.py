"""The folder that holds one installation: its secrets, its files and its embedded database."""

import fcntl
import hashlib
import os
import secrets
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from contracts.domain.errors import BadInputError


class DataDirBusyError(BadInputError):
    """Another process runs the embedded servers of this folder."""


class DataDir:
    def __init__(self, root: Path) -> None:
        self.root = root.expanduser().resolve()
        self.files = self.root / "files"
        self.postgres = self.root / "postgres"
        self.logs = self.root / "logs"
        self.secrets = self.root / "secrets"
        self.signing_key = self.secrets / "signing-key.pem"
        self.public_key = self.root / "signing-key.pub"

    def prepare(self, signing_key: Path | None = None) -> None:
        """Make whatever is missing. Several processes may do so at once."""
        try:
            self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._refuse_another_users()
            for folder in (self.secrets, self.files, self.logs):
                folder.mkdir(mode=0o700, exist_ok=True)
            tempfile.TemporaryFile(dir=self.root).close()
            for name in ("secret-key", "database-password"):
                self.keep_secret(name, lambda: secrets.token_urlsafe(48))
            self.keep_secret(self.signing_key.name, _new_signing_key)
            if signing_key or not self.public_key.exists():
                self._publish(signing_key or self.signing_key)
        except OSError as error:
            cause = (
                "it is a file"
                if isinstance(error, FileExistsError)
                else str(error.strerror).lower()
            )
            raise BadInputError(
                f"Cannot keep data in {self.root}: {cause}. Choose another with --data-dir."
            ) from None

    def _refuse_another_users(self) -> None:
        """Root could write here, but the owner could then not read what it wrote."""
        if self.secrets.exists() and (owner := self.secrets.stat().st_uid) != os.geteuid():
            raise BadInputError(f"{self.root} belongs to user {owner}. Run this as that user.")

    def secret(self, name: str) -> str:
        """Blank until it has been made, so that merely importing the settings writes nothing."""
        try:
            return (self.secrets / name).read_text()
        except FileNotFoundError:
            return ""

    def keep_secret(self, name: str, make: Callable[[], str]) -> str:
        _write_once(self.secrets / name, make)
        return self.secret(name)

    def replace_secret(self, name: str, value: str) -> None:
        (self.secrets / name).unlink(missing_ok=True)
        self.keep_secret(name, lambda: value)
        self._publish(self.signing_key)

    def _publish(self, signing_key: Path) -> None:
        from review.audit.bundle import public_key_of  # slow to import, and seldom needed

        try:
            self.public_key.write_bytes(public_key_of(signing_key.read_bytes()))
        except (TypeError, ValueError):
            raise BadInputError(
                f"{signing_key} is not a private key in PEM form without a passphrase."
            ) from None

    @property
    def runtime(self) -> Path:
        """Where the sockets are. A socket's path holds only 100 bytes, which `root` may exceed."""
        unguessable = os.fsencode(self.root) + self.secret("database-password").encode()
        return Path("/tmp") / f"contract2plan-{hashlib.sha256(unguessable).hexdigest()[:16]}"

    @contextmanager
    def lock(self) -> Iterator[None]:
        """Own the embedded servers. The system frees the lock however this process ends."""
        with (self.root / "lock").open("a+") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                file.seek(0)
                raise DataDirBusyError(
                    f"Contract2Plan is already running on {self.root} (process {file.read()}). "
                    "Stop it, or choose another folder with --data-dir."
                ) from None
            file.truncate(0)
            file.write(str(os.getpid()))
            file.flush()
            yield


def _new_signing_key() -> str:
    pem = Ed25519PrivateKey.generate().private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return pem.decode()


def _write_once(path: Path, make: Callable[[], str]) -> None:
    """Nobody sees half a file, and of two writers the first wins."""
    if path.exists():
        return
    with (path.parent / ".writing").open("w") as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)
        if path.exists():
            return
        with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
            draft.write(make())
            draft.flush()
            os.fsync(draft.fileno())
        Path(draft.name).replace(path)
