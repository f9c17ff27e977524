"""The zip archive of an xlsx or ods file, checked and made ready for calamine."""

import io
import re
import zipfile
import zlib

from hbmols import limits
from hbmols.errors import InputError

UNCOMPUTED = "#FORMULA!"

_PARTS = 10_000
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)
# Calamine gives an error such as #N/A, and a formula that was never computed, as an empty cell,
# which would mean "no time on this machine". Each rule turns one of them into text.
_XLSX_ERROR = re.compile(rb'(<(?:\w{1,9}:)?c [^<>]{0,200}?\bt=)"e"')
_XLSX_UNCOMPUTED = re.compile(
    rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f[^<>]{0,200}>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_ODS_ERROR = re.compile(rb' office:string-value=""(?=[^<>]{0,200}value-type="error")')


def unpacked(data: bytes, label: str) -> bytes | None:
    """The same workbook without compression and pictures, or None if the archive is damaged.

    No part is unpacked past the size that it claims, so one that lies cannot fill the memory.
    """
    if data.count(b"PK\x01\x02") > _PARTS:
        raise InputError(f"{label} is past the limit of {_PARTS:,} parts in a workbook.")
    plain = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(plain, "w") as target:
            size = sum(part.file_size for part in source.infolist())
            if size <= limits.UNPACKED_BYTES:
                for name in dict.fromkeys(source.namelist()):
                    part = source.getinfo(name)
                    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                        return None
                    if name.lower().endswith((".xml", ".rels", ".bin", "mimetype")):
                        with source.open(part) as file:
                            target.writestr(name, _with_errors_as_text(file.read(part.file_size)))
    except _DAMAGE:
        return None
    if size > limits.UNPACKED_BYTES:
        raise InputError(
            f"{label} unpacks to {size >> 20:,} MB, past the limit of "
            f"{limits.UNPACKED_BYTES >> 20} MB. Copy the jobs into a new workbook."
        )
    return plain.getvalue()


def _with_errors_as_text(xml: bytes) -> bytes:
    if b't="e"' in xml:
        xml = _XLSX_ERROR.sub(rb'\1"str"', xml)
    if b"</f>" in xml:
        xml = _XLSX_UNCOMPUTED.sub(rb'<c \1 t="str"><v>%s</v></c>' % UNCOMPUTED.encode(), xml)
    if b'value-type="error"' in xml:
        xml = _ODS_ERROR.sub(b"", xml)
    return xml
