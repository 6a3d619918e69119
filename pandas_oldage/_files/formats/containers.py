"""Telling a file's format from its first bytes, and opening it."""

import io
import re
import zipfile

from ..._errors import OldAgeError, listing
from ..._wording import option
from ..account import LEFT_OUT, note
from .cells import Sheet
from .source import MAX_BYTES, FilePath, check_limit, decode, read_bytes, reading, unpacked
from .typed_tables import TypedTable, read_parquet, read_pc_axis, read_r, read_stata
from .workbooks import chosen, own_workbook, read_workbook

__all__ = ["open_file", "read_parquet", "read_workbook"]

_START = rb"(?:\xef\xbb\xbf)?\s*"
_WORKBOOK = re.compile(rb"\xd0\xcf\x11\xe0|PK\x03\x04")
_XML_WORKBOOK = re.compile(_START + rb"<(?=.*<(?:ss:)?Workbook\b)(?!html)", re.DOTALL)
_R = re.compile(rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]|A\n[23]\n\d")
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\0")
_PC_AXIS = re.compile(_START + rb"(?:CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGES?|MATRIX|DECIMALS) ?=")
# Formats that are known and not read: how each begins, its name, and the way out.
_OTHERS = (
    (rb"%PDF", "a PDF document", "Copy the table into a spreadsheet"),
    (rb"\$FL[23]", "an SPSS file", "Export it as CSV"),
    (rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}", "a SAS file", "Export it as CSV"),
    (rb"CDF[\x01\x02\x05]|\x89HDF", "a NetCDF or HDF5 file", "Open it with xarray.open_dataset"),
    (rb"ARROW1|FEA1", "a Feather file", "Save it as Parquet"),
    (rb"SQLite format 3", "an SQLite database", "Export the table as CSV"),
    (rb"....Standard (?:Jet|ACE) DB", "an Access database", "Export the table as CSV"),
    (rb"[\x03\x30\x83].[\x01-\x0c][\x01-\x1f].{8}\0\0", "a dBase file", "Save it as CSV or xlsx"),
    (rb"\x80[\x02-\x05]", "a Python pickle, which can run code", "Save it as Parquet"),
    (rb"7z\xbc\xaf", "a 7-Zip archive", "Unpack it"),
    (rb"Rar!\x1a", "a RAR archive", "Unpack it"),
    (rb"\x28\xb5\x2f\xfd", "packed with Zstandard", "Unpack it"),
    (rb".{257}ustar", "a tar archive", "Unpack it"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture, not text", "Type the table into a spreadsheet"),
    (rb"\{\\rtf", "an RTF document", "Copy the table into a spreadsheet"),
    (
        _START + rb"(?i:<(?:!doctype html|html|table|meta|head|div|style)\b|MIME-Version)",
        "a web page (HTML)",
        "Open it in a spreadsheet program, and save it as xlsx",
    ),
    (_START + rb"<\?xml", "XML, but no workbook", "Download the table as CSV"),
    (_START + rb'(?:\[\s*)?\{\s*"', "JSON or JSON-stat", "Download the table as CSV or PC-Axis"),
)
_OTHER_ZIPS = {
    "word/document.xml": "a Word document. Copy the table into a spreadsheet",
    "xl/workbook.bin": "a binary workbook (xlsb). Save it as xlsx",
    "Index/Document.iwa": "a Numbers document. Export it as xlsx",
}
_COMPANION = re.compile(
    r"__MACOSX|(?:^|/)\.|read.?me|meta.?data|label|footnote|licen[cs]e|\.(?:pdf|docx?|html?)$",
    re.IGNORECASE,
)


def open_file(
    path: FilePath, sheet: str | int | None = None, encoding: str | None = None
) -> str | list[Sheet] | list[TypedTable]:
    """A file's text, the sheets of a workbook, or the tables of a format with typed columns."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        data, sheet = _from_zip(data, sheet)
    start = data[:5000]
    if (
        start.startswith(b"PK\x03\x04")
        and sheet is None
        and (own := own_workbook(data)) is not None
    ):
        return [TypedTable(own, is_result=True)]
    if _WORKBOOK.match(start) or _XML_WORKBOOK.match(start):
        return read_workbook(data, sheet)
    if _R.match(start):
        return read_r(data, sheet)
    if sheet is not None:
        raise OldAgeError(f"It is not a workbook, so {option('sheet')} has no use.")
    if start.startswith(b"PAR1"):
        return [TypedTable(read_parquet(data))]
    if _STATA.match(start):
        return [TypedTable(read_stata(data))]
    if _PC_AXIS.match(start):
        return [read_pc_axis(data, encoding)]
    for mark, name, way_out in _OTHERS:
        if re.match(mark, start, re.DOTALL):
            raise OldAgeError(f"It is {name}. {way_out}.")
    return decode(data, encoding)


def _from_zip(data: bytes, sheet: str | int | None) -> tuple[bytes, str | int | None]:
    """The workbook itself, or an archive's one table; and `sheet`, unless it chose that table."""
    with reading("an xlsx workbook or a zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        names = [member.filename for member in archive.infolist() if not member.is_dir()]
        for name in _OTHER_ZIPS.keys() & names:
            raise OldAgeError(f"It is {_OTHER_ZIPS[name]}.")
        if "content.xml" in names or any(name.startswith("xl/") for name in names):
            return data, sheet
        tables = [name for name in names if not _COMPANION.search(name)] or names
        if sheet is not None and (len(tables) > 1 or sheet in names):
            tables, sheet = [names[i] for i in chosen(names, sheet)], None
        if not tables:
            raise OldAgeError("It is an empty zip archive.")
        if len(tables) > 1:
            raise OldAgeError(
                f"It is a zip archive of several files: {listing(tables)}. Choose one, as with "
                f"{option('sheet', tables[0])}."
            )
        for name in names:
            if name != tables[0]:
                note(name, LEFT_OUT, f"the table of the archive is {tables[0]}")
        check_limit(archive.getinfo(tables[0]).file_size, MAX_BYTES, "bytes when unpacked")
        return unpacked(archive.read(tables[0])), sheet
