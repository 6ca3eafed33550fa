"""Backups in the age format. The server needs only the public key, so it cannot read its own backups."""

import io
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import pyrage

from operations.backup.archive import BackupError

_START = b"age-encryption.org/v1\n"
KEY_FILE_LIMIT = 100_000


def is_encrypted(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(len(_START)) == _START
    except OSError as error:
        raise BackupError(f"Cannot read {path}: {error.strerror}.") from None


def parse_public_keys(keys: Sequence[str]) -> list[Any]:
    try:
        return [pyrage.x25519.Recipient.from_str(key.strip()) for key in keys]
    except pyrage.RecipientError:
        # The message does not repeat the key, which may be the secret one by mistake.
        raise BackupError("Give an age public key. It starts with age1, and age-keygen prints it.") from None


def write_encrypted(parts: Iterator[bytes], file: IO[bytes], recipients: list[Any]) -> None:
    """Nothing is written unencrypted, not even for a moment."""
    reader = _Reader(parts)
    try:
        pyrage.encrypt_io(reader, file, recipients)
    except (pyrage.EncryptError, OSError) as error:
        raise reader.error or BackupError(f"Cannot write the backup: {error}") from None


@contextmanager
def decrypted(path: Path, key_file: Path, folder: Path) -> Iterator[IO[bytes]]:
    """Decrypts into a temporary file that has no name, so that it disappears when the process ends."""
    identities = _read_identities(key_file)
    with tempfile.TemporaryFile(dir=folder) as plain, path.open("rb") as encrypted:
        try:
            pyrage.decrypt_io(encrypted, plain, identities)
        except (pyrage.DecryptError, OSError) as error:
            if "No matching keys" in str(error):
                raise BackupError(f"{path} was not encrypted to the key in {key_file}.") from None
            raise BackupError(f"Cannot decrypt {path}, which may be damaged or incomplete: {error}") from None
        yield plain


def _read_identities(key_file: Path) -> list[Any]:
    try:
        with key_file.open(encoding="utf-8-sig", errors="replace") as file:
            lines = [line.strip() for line in file.read(KEY_FILE_LIMIT).splitlines()]
        identities = [
            pyrage.x25519.Identity.from_str(line) for line in lines if line and not line.startswith("#")
        ]
    except OSError as error:
        # A secret key that was given in place of its file must not get into a log.
        name = "the key file" if "AGE-SECRET-KEY" in str(key_file).upper() else key_file
        raise BackupError(f"Cannot read {name}: {error.strerror}.") from None
    except pyrage.IdentityError:
        identities = []
    if not identities:
        raise BackupError(f"{key_file} holds no age secret key. Give the file that age-keygen wrote.")
    return identities


class _Reader(io.RawIOBase):
    """Presents the backup's stream of bytes as a file that pyrage can read."""

    def __init__(self, parts: Iterator[bytes]) -> None:
        self._parts = parts
        self._rest = memoryview(b"")
        # An error from `parts` is kept here, because pyrage replaces it with an error of its own.
        self.error: BaseException | None = None

    def readinto(self, buffer: Any) -> int:
        try:
            while not self._rest:
                self._rest = memoryview(next(self._parts))
        except StopIteration:
            return 0
        except BaseException as error:
            self.error = error
            raise
        size = min(len(buffer), len(self._rest))
        buffer[:size] = self._rest[:size]
        self._rest = self._rest[size:]
        return size
