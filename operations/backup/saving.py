import os
import tempfile
import zlib
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from django.db import connection, transaction
from django.utils import timezone

from operations.backup import archive, encryption
from operations.backup.archive import BackupError
from operations.backup.tables import applied_migrations, models_after, rows_at_a_time

# This value of `wbits` makes zlib write a gzip header and checksum.
GZIP_FORMAT = 16 + zlib.MAX_WBITS


def back_up(path: Path, *, encrypt_to: Sequence[str] = ()) -> int:
    """Returns the number of rows. The file is private to this user, and appears whole or not at all."""
    recipients = encryption.parse_public_keys(encrypt_to)
    content = _Content()
    try:
        _check_replaceable(path, is_encrypting=bool(recipients))
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            partial = Path(folder, "partial")
            partial.touch(mode=0o600)
            with partial.open("wb") as file:
                with _snapshot(), closing(content.compressed()) as parts:
                    if recipients:
                        encryption.write_encrypted(parts, file, recipients)
                    else:
                        file.writelines(parts)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
    except OSError as error:
        raise BackupError(f"Cannot write {path}: {error.strerror}.") from None
    return content.rows


def _check_replaceable(path: Path, *, is_encrypting: bool) -> None:
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        return
    if path.is_file() and encryption.is_encrypted(path):
        if not is_encrypting:
            raise BackupError(f"{path} is encrypted. Give --encrypt-to, or choose another name.")
        return
    try:
        next(archive.read(path))
    except BackupError:
        raise BackupError(f"{path} exists and is not a backup. Choose another name.") from None


@contextmanager
def _snapshot() -> Iterator[None]:
    """Opens a transaction that sees every table as of one moment, and blocks no writer."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield
        else:
            # `atomic` would take SQLite's write lock.
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


class _Content:
    rows = 0

    def compressed(self) -> Generator[bytes, None, None]:
        packer = zlib.compressobj(level=3, wbits=GZIP_FORMAT)
        for item in self._items():
            yield packer.compress(archive.line_for(item))
        yield packer.flush()

    def _items(self) -> Iterator[object]:
        migrations = applied_migrations()
        if not migrations:
            raise BackupError("The database is empty. Check DATABASE_URL and CWA_DATA_DIR.")
        yield {
            "format": archive.FORMAT,
            "version": archive.VERSION,
            "made_at": timezone.now(),
            "migrations": migrations,
        }
        for label, model in sorted(models_after(migrations).items()):
            columns = [field.attname for field in model._meta.concrete_fields]
            yield {"table": label, "columns": columns}
            rows = model._base_manager.order_by("pk").values_list(*columns)
            for row in rows.iterator(chunk_size=rows_at_a_time(model)):
                yield row
                self.rows += 1
