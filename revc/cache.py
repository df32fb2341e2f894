"""Results kept on disk, each under a hash of all that it depends on.

An entry is JSON behind a checksum. One that is missing, damaged or cannot be written only costs the
time to work it out again.
"""

from __future__ import annotations

import json
import os
import sys
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from revc.errors import RevcError
from revc.files import write_whole

MOST_BYTES = 100_000_000
ENTRIES = "[0-9a-f]" * 64 + ".plan"
"""The folder may be one that holds the user's own files too."""
FILE_OVERHEAD = 4096


def user_folder() -> Path:
    """Raises `RuntimeError` if there is no home."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "revc"


class Cache:
    def __init__(self, folder: Path | None = None) -> None:
        """With no folder it keeps nothing."""
        self.folder = folder
        self.hits = 0
        self._bytes: int | None = None

    @staticmethod
    def of_user(is_wanted: bool = True) -> Cache:
        if is_wanted:
            with suppress(RuntimeError):
                return Cache(Path(os.environ.get("REVC_CACHE_DIR") or user_folder() / "plans"))
        return Cache()

    def get(self, key: object) -> Any:
        """What was put under a key with the same `repr`, or None."""
        if self.folder is None:
            return None
        with suppress(OSError, ValueError, RecursionError):
            path = self.folder / _name(key)
            checksum, _, text = path.read_bytes().partition(b"\n")
            if checksum == _checksum(path, text):
                value = json.loads(text)
                self.hits += 1
                with suppress(OSError):
                    os.utime(path)  # the entries that were used last stay longest
                return value
        return None

    def put(self, key: object, value: object) -> None:
        if self.folder is None:
            return
        with suppress(OSError, RevcError):
            path, text = self.folder / _name(key), json.dumps(value, separators=(",", ":")).encode()
            self.folder.mkdir(parents=True, exist_ok=True)
            if self._make_room(self.folder, len(text) + FILE_OVERHEAD):
                write_whole(path, [_checksum(path, text), b"\n", text])

    def _make_room(self, folder: Path, size: int) -> bool:
        if size > MOST_BYTES // 4:
            return False
        if self._bytes is None or self._bytes + size > MOST_BYTES:
            entries = sorted(_entries(folder), reverse=True)
            self._bytes = sum(taken for _, taken, _ in entries)
            is_full = self._bytes + size > MOST_BYTES
            while is_full and self._bytes > MOST_BYTES // 2:
                _, taken, oldest = entries.pop()
                oldest.unlink(missing_ok=True)
                self._bytes -= taken
        self._bytes += size
        return True


def _entries(folder: Path) -> list[tuple[float, int, Path]]:
    found = []
    for path in folder.glob(ENTRIES):
        with suppress(FileNotFoundError):  # another process is making room too
            status = path.stat()
            found.append((status.st_mtime, status.st_size + FILE_OVERHEAD, path))
    return found


def _name(key: object) -> str:
    return sha256(_own_code() + repr(key).encode()).hexdigest() + ".plan"


def _checksum(path: Path, text: bytes) -> bytes:
    return sha256(path.name.encode() + text).hexdigest().encode()


@cache
def _own_code() -> bytes:
    """Another revc, or another Python, might have found another plan."""
    digest = sha256(sys.version.encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.digest()
