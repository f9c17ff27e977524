"""A sheet of an xlsb file, checked and made ready for calamine. See Microsoft's [MS-XLSB]."""

import struct

from hbmols import limits

# The types of records.
_ROW, _TEXT, _LAST_CELL = 0, 6, 11
_FIRST_FILLED = 2
_BEGIN_SHEET, _END_SHEET, _BEGIN_DATA, _END_DATA, _DIMENSIONS = 129, 130, 145, 146, 148
# Calamine gives an error such as #N/A as an empty cell. A truth value has the same layout.
_TRUTH_FOR_ERROR = {3: 4, 11: 10}


def checked_sheet(content: bytes, too_long: str, too_large: str) -> bytes:
    """The sheet with its errors shown or, past a limit, one that holds only that text."""
    sheet, at, rows, cells, is_new_row = bytearray(content), 0, 0, 0, False
    while at + 1 < len(sheet):
        kind = sheet[at]
        if kind == _ROW:
            is_new_row = True
        elif _FIRST_FILLED <= kind <= _LAST_CELL:
            sheet[at] = _TRUTH_FOR_ERROR.get(kind, kind)
            rows, cells, is_new_row = rows + is_new_row, cells + 1, False
            if rows > limits.FILLED_ROWS or cells > limits.CELLS:
                return _of_one_cell(too_long if rows > limits.FILLED_ROWS else too_large)
        at += 1 + (kind >> 7)
        size = 0
        for place, byte in enumerate(sheet[at : at + 4]):
            size, at = size | (byte & 127) << 7 * place, at + 1
            if byte < 128:
                break
        at += size
    return bytes(sheet)


def _of_one_cell(text: str) -> bytes:
    cell = struct.pack("<III", 0, 0, len(text)) + text.encode("utf-16-le")
    records = [(_BEGIN_SHEET, b""), (_DIMENSIONS, bytes(16)), (_BEGIN_DATA, b""), (_ROW, bytes(17))]
    records += [(_TEXT, cell), (_END_DATA, b""), (_END_SHEET, b"")]
    return b"".join(
        (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7]))
        + bytes([len(data)])
        + data
        for kind, data in records
    )
