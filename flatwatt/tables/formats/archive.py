"""Zip archives, which is what a modern workbook is too. Nothing unpacks past a limit."""

import io
import zipfile
import zlib
from collections.abc import Iterator

from flatwatt.errors import Malformed, TooLarge

# A worksheet's XML takes about this many times the bytes of the same cells as CSV.
_WORKBOOK_MARKUP = 8
_MOST_MEMBERS = 1000
_MOST_FILES = 50
_BLOCK = 1 << 20
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError)
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def unpack(data: bytes, max_bytes: int) -> dict[str, bytes] | None:
    """The files by name, or None for a workbook, whose size has then been checked."""
    if data.count(b"PK\x01\x02") > _MOST_MEMBERS:  # zipfile would first build an object for each.
        raise Malformed(f"the workbook or archive has over {_MOST_MEMBERS:,} parts")
    try:
        return _members(data, max_bytes)
    except (Malformed, TooLarge):
        raise
    except _DAMAGE:
        raise Malformed("the workbook or zip archive is damaged; download it again") from None


def _members(data: bytes, max_bytes: int) -> dict[str, bytes] | None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            # zipfile puts no bound on what one block of the other methods unpacks to.
            raise Malformed("the archive uses an unusual compression; unpack it first")
        names = {member.filename.lower().replace("\\", "/") for member in members}
        is_workbook = not names.isdisjoint(_WORKBOOK_MEMBERS)
        factor = _WORKBOOK_MARKUP if is_workbook else 1
        if (size := sum(member.file_size for member in members)) > factor * max_bytes:
            what = f"the file unpacks to {size:,} bytes"
            what += f", over {factor} times the limit on a file" if is_workbook else ""
            raise TooLarge(what, max_bytes, "FLATWATT_MAX_BODY_BYTES")
        if is_workbook:
            for member in members:  # A member that understates its size fails its checksum.
                for _ in _blocks(archive, member):
                    pass
            return None
        files = [m for m in members if m.file_size and not m.filename.startswith("__MACOSX")]
        if not 0 < len(files) <= _MOST_FILES:
            raise Malformed(f"the archive must hold 1 to {_MOST_FILES} files, not {len(files)}")
        return {member.filename: b"".join(_blocks(archive, member)) for member in files}


def _blocks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    if member.flag_bits & 1:
        raise Malformed("the archive has a password; unpack it first")
    with archive.open(member) as file:
        while block := file.read(_BLOCK):
            yield block
