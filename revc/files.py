"""Reading files as people save them, and writing files whole or not at all."""

import codecs
import os
from collections.abc import Iterable
from pathlib import Path

from revc.errors import RevcError, Source
from revc.limits import Limits

BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_bytes(path: Path, limits: Limits) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.file + 1)
    except OSError as error:
        raise RevcError(f"cannot read {path}: {error.strerror}") from None
    limits.check("file", len(data), f"{path} is too large")
    return data


def decode(name: str, data: bytes) -> Source:
    encoding = next((e for mark, e in BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise RevcError(
                f"{name} starts as {encoding.upper()} text but does not go on so",
                hint="save it again as UTF-8",
            ) from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    return source_of(name, text)


def source_of(name: str, text: str) -> Source:
    # Ctrl-Z is the end-of-file mark of old Windows tools.
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    return Source(name, text.replace("\r\n", "\n").replace("\r", "\n"))


def write_whole(path: Path, pieces: Iterable[str | bytes]) -> None:
    """Write beside `path` and rename, so that a failure leaves what was there."""
    try:
        if path.exists() and not path.is_file():
            _write(path, pieces)  # a device or a pipe cannot be replaced
            return
        final = Path(os.path.realpath(path))
        draft = final.with_name(f".revc-{os.getpid()}.tmp")
        try:
            _write(draft, pieces)
            if final.exists():
                draft.chmod(final.stat().st_mode)
            draft.replace(final)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise RevcError(f"cannot write {path}: {error.strerror}") from None


def _write(path: Path, pieces: Iterable[str | bytes]) -> None:
    with path.open("wb") as file:
        for piece in pieces:
            file.write(piece.encode() if isinstance(piece, str) else piece)
