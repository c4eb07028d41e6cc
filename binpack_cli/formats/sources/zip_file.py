"""A zip archive in memory, within the limits on size."""

import io
import zipfile
import zlib

from binpack_cli.formats.text.source import TOO_LARGE, TooLargeError
from binpack_cli.model.errors import InputError
from binpack_cli.model.maxima import MAX_INPUT_BYTES, MAX_INSTANCES

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, OverflowError)


class ZipArchive:
    def __init__(self, data: bytes) -> None:
        if data.count(b"PK\x01\x02") > 2 * MAX_INSTANCES:  # listing them would be too much already
            raise TooLargeError(f"holds more files than the limit of {MAX_INSTANCES:,}; split it")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise InputError(f"is a damaged zip file ({error}); save or download it again") from None
        files = [each for each in self._zip.infolist() if each.filename and not each.is_dir()]
        #: Without hidden files, and without what macOS adds.
        self.names = [each.filename for each in files if not _is_hidden(each.filename)]
        #: The bytes of all its files, once unpacked.
        self.size = sum(each.file_size for each in files)
        if self.size > MAX_INPUT_BYTES:
            raise TooLargeError(f"once unpacked, it {TOO_LARGE}")
        if len(set(self.names)) < len(self.names):
            raise InputError("is a zip file that holds two files of the same name; pack it again")

    @property
    def is_workbook(self) -> bool:
        return not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}.isdisjoint(self.names)

    @property
    def is_npz(self) -> bool:
        return bool(self.names) and all(name.endswith(".npy") and "/" not in name for name in self.names)

    def read(self, name: str, most: int = MAX_INPUT_BYTES) -> bytes:
        """Unpack a file, but no more than the archive's directory declares, whatever the data would unpack to."""
        info = self._zip.getinfo(name)
        if info.flag_bits & 1 or info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("is encrypted, or compressed by another method than deflate; unpack it first")
        try:
            with self._zip.open(info) as file:
                return file.read(min(info.file_size + 1, most))
        except _DAMAGE as error:
            raise InputError(f"is damaged inside its zip file ({error}); save or download that again") from None


def _is_hidden(name: str) -> bool:
    return any(part == "__MACOSX" or (part.startswith(".") and part not in (".", "..")) for part in name.split("/"))
