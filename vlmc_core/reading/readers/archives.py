"""ZIP and gzip files, opened within the limits. Nothing is ever unpacked to disk."""

import gzip
import io
import lzma
import zipfile
import zlib
from contextlib import suppress

from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_FILE_BYTES
from vlmc_core.reading.file import File, too_large

MAX_MEMBERS = 50_000

# zipfile has no error of its own for most kinds of damage.
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError, OverflowError)


class Archive:
    """A ZIP file, which DOCX and XLSX files are too."""

    def __init__(self, file: File) -> None:
        self._file = file
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(file.data))
        except _DAMAGE:
            raise file.error("it is damaged or incomplete. Save or download it again.") from None
        self.members = {_name_of(member): member for member in self._zip.infolist() if member.filename[-1:] != "/"}
        if len(self.members) > MAX_MEMBERS:
            raise file.error(f"it holds {len(self.members):,} files, and the limit is {MAX_MEMBERS:,}. Split it.")

    def reserve(self, names: list[str]) -> None:
        """Refuse, before any is expanded, members that together pass the limit."""
        self._file.allowance.spend(sum(self.members[name].file_size for name in names), self._file.path)

    def read(self, name: str) -> bytes:
        member, place = self.members[name], f"{name} in {self._file.path}"
        if member.file_size > MAX_FILE_BYTES:
            raise too_large(place)
        if member.flag_bits & 1:
            raise InputError(f"{place}: it needs a password. Make a ZIP file without one.")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others expand without bound
            raise InputError(f"{place}: it uses an unusual compression. Unpack it, or make an ordinary ZIP file.")
        try:
            with self._zip.open(member) as stream:
                return stream.read(member.file_size + 1)  # bounded, as the stated size may be false
        except _DAMAGE:
            raise InputError(f"{place}: it is damaged. Make the file again.") from None


def gunzip(file: File) -> bytes:
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(file.data)).read(MAX_FILE_BYTES + 1)
    except _DAMAGE:
        raise file.error("it is damaged or incomplete. Download it again.") from None
    file.allowance.spend(len(data), file.path)
    return data


def _name_of(member: zipfile.ZipInfo) -> str:
    name = member.filename.replace("\\", "/")
    if not member.flag_bits & 0x800:  # macOS writes UTF-8 names and does not say so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return "/".join(part for part in name.split("/") if part not in ("", ".", ".."))
