"""Reading files as people save them, and writing files whole or not at all."""

import codecs
import errno
import os
import re
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO

from revc.errors import RevcError, Source
from revc.interrupts import stop_if_interrupted
from revc.limits import Limits

BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
DESCRIPTOR = re.compile(r"(?:/dev|/proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>[0-9]{1,9})")
MOST_LINKS = 40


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


def check_writable(path: Path) -> None:
    """Find out before long work what `write_whole` would, and leave all as it is."""
    try:
        if descriptor := _descriptor(path):
            os.stat(descriptor[0])
        elif path.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        elif path.is_file() or not _exists(path):
            _refuse_read_only(path)
            draft = _draft_for(Path(os.path.realpath(path)))
            try:
                draft.touch(exist_ok=False)
            finally:
                draft.unlink(missing_ok=True)
        elif not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    except OSError as error:
        raise RevcError(f"cannot write {path}: {error.strerror}") from None


def _exists(path: Path) -> bool:
    """Unlike `Path.exists`, it raises for a name that cannot be."""
    with suppress(FileNotFoundError):
        return bool(path.stat())
    return False


def _refuse_read_only(path: Path) -> None:
    """Renaming over a file ignores its permissions, and so does the superuser."""
    if _descriptor(path) or not os.path.isfile(path):
        return
    if not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        hint = "make it writable, or choose another name"
        raise RevcError(f"cannot write {path}: it is read-only", hint=hint)


def write_whole(path: Path, pieces: Iterable[str | bytes]) -> None:
    """A file is replaced whole or not at all. An open stream, a device or a pipe is added to."""
    try:
        _refuse_read_only(path)
        if stream := _open_stream(path):
            with stream:
                _write(stream, pieces)
        else:
            _replace(Path(os.path.realpath(path)), pieces)
    except OSError as error:
        raise RevcError(f"cannot write {path}: {error.strerror}") from None


def _descriptor(path: Path) -> re.Match[str] | None:
    """The open file that a name like /dev/stdout stands for, through any links."""
    for _ in range(MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if (found := DESCRIPTOR.fullmatch(str(path))) or not os.path.islink(path):
            return found
        path = path.parent / path.readlink()
    return None


def _open_stream(path: Path) -> IO[bytes] | None:
    descriptor = _descriptor(path)
    if descriptor and descriptor["process"] in (None, str(os.getpid())):
        for earlier in filter(None, (sys.stdout, sys.stderr)):
            earlier.flush()
        # Opening it by name would start again at the top of a file that the shell has opened.
        return open(int(descriptor["number"]), "wb", closefd=False)
    if descriptor or (path.exists() and not path.is_file()):
        return path.open("ab")
    return None


def _draft_for(final: Path) -> Path:
    return final.with_name(f".revc-{os.urandom(8).hex()}.tmp")


def _replace(final: Path, pieces: Iterable[str | bytes]) -> None:
    draft = _draft_for(final)
    try:
        with draft.open("xb") as file:
            with suppress(FileNotFoundError):
                _copy_permissions(final.stat(), draft)
            _write(file, pieces)
        stop_if_interrupted()
        draft.replace(final)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(old: os.stat_result, draft: Path) -> None:
    if hasattr(os, "chown"):
        with suppress(OSError):  # only the superuser may give a file away
            os.chown(draft, old.st_uid, old.st_gid)
    draft.chmod(stat.S_IMODE(old.st_mode))


def _write(file: IO[bytes], pieces: Iterable[str | bytes]) -> None:
    for piece in pieces:
        file.write(piece.encode() if isinstance(piece, str) else piece)
