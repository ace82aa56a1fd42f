"""Files of a cache, which are read back only if they are intact and were stored under the same key.

A file begins with the SHA-256 of its key and its content. The content follows.
"""

import hashlib
import uuid
from pathlib import Path

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def read_cached(path: Path, key: str) -> bytes | None:
    """Return the content, or None if the file is missing, damaged or has another key."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if checksum == _checksum(key, content) else None


def write_cached(path: Path, key: str, content: bytes) -> None:
    """Store the content. Processes on several machines may do so at the same time."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f"{uuid.uuid4().hex}.partial")
    try:
        scratch.write_bytes(_checksum(key, content) + content)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode(errors="surrogateescape") + b"\0" + content).digest()
