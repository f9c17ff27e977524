"""Users' files as bytes and as text, and text that a spreadsheet leaves alone."""

import codecs
import os
import re
import stat
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from hbmols import limits
from hbmols.errors import InputError, quoted

PathLike = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874)),
    *("cp932", "gbk", "cp949", "cp950", "mac_roman", "cp850"),
]
_SAMPLE_BYTES = 2**16
# Other code pages, read as Western, give runs of accented letters or signs inside words.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{3}|[^\x00-\x7f]{4}|[^\W\d][^\x00-\x7fÀ-ÿŒœŠšŽžŸ’´–—·×\xa0]+[^\W\d]|[\ufffd¹¥ƒ†‡ˆ‰˜¤¦¨¬¯¸]"
)
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])")


@dataclass(frozen=True)
class Upload:
    """A file's content, with the name that messages give it. No file of that name is opened."""

    name: str
    data: bytes


def input_file(name: PathLike) -> Path:
    """The file that is read for FILE, FILE#2 or FILE#SHEET."""
    path, mark, _ = os.fspath(name).rpartition("#")
    return Path(path if mark and path and not os.path.lexists(name) else name)


def read_bytes(path: PathLike, limit: int = limits.FILE_BYTES) -> bytes:
    """The content of a file. Refuses one that is missing, empty or past the limit in bytes."""
    too_large = InputError(f"{path}: the file is past the limit of {limit // 2**20} MB.")
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path}: this is a folder. Name a file in it.")
        if status.st_size > limit:
            raise too_large
        with Path(path).open("rb") as file:
            # A pipe has no size, and may never end.
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read: {cause_of(error)}.") from None
    except UnicodeError:
        raise InputError(f"{path!r} is not a valid name of a file.") from None
    if len(data) > limit:
        raise too_large
    if not data or data.isspace():
        raise InputError(f"{path}: the file is empty.")
    return data


def cause_of(error: OSError) -> str:
    """The system's reason, to end a sentence with."""
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:].rstrip(".")


def decode(
    data: bytes, label: str, sense: Callable[[str], int] | None = None
) -> tuple[str, tuple[str, ...]]:
    """The text of a file, and a notice if its encoding had to be guessed.

    `sense` counts the words that the caller knows in the text, as a code page would give it.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(data)
    notices: tuple[str, ...] = ()
    try:
        text = data.decode(encoding or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{label}, byte {error.start + 1:,}: the file starts as {encoding.upper()} text, "
                "and is damaged or cut here. Save it again as UTF-8."
            ) from None
        text, notices = _from_code_page(data, label, error.start, sense)
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if "\x00" in text:
        raise InputError(f"{label}: this is not a text file.")
    return text, notices


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, every digit and separator has a zero byte, and always on the same side."""
    head = data[:_SAMPLE_BYTES].rstrip(b"\x00")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 8 or min(even, odd) > max(even, odd) / 8:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _from_code_page(
    data: bytes, label: str, first: int, sense: Callable[[str], int] | None
) -> tuple[str, tuple[str, ...]]:
    """Decode text that stops being UTF-8 at the byte `first`."""
    _refuse_mixed(data, label, first)
    lines = data[max(0, first - 200) : first + _SAMPLE_BYTES].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())
    if b"\x00" in sample:
        raise InputError(f"{label}: this is not a text file.")
    # Statistics mislead on a few short names, so the commonest code page wins where it reads well.
    candidates = ["cp1252"]
    if _NOT_WESTERN.search(sample.decode("cp1252", "replace")):
        from charset_normalizer import from_bytes

        matches = from_bytes(sample, cp_isolation=_CODE_PAGES)
        candidates = [match.encoding for match in matches] + candidates
        if sense:
            known = {page: sense(data[:2_000].decode(page, "replace")) for page in _CODE_PAGES}
            candidates = (
                sorted(
                    filter(known.get, known),
                    key=lambda page: (-known[page], page not in candidates[:1]),
                )
                + candidates
            )
    for encoding in candidates:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        words = re.split(r"[\s,;\"]+", sample.decode(encoding, "ignore"))
        example = next((word for word in words if not word.isascii()), "\xa0")
        return text, (
            f"{Path(label).name} is not in UTF-8, and was read as {encoding}. "
            f"If {quoted(example)} looks wrong, save the file as UTF-8.",
        )
    raise InputError(f"{label}: the encoding of the text is unknown. Save the file as UTF-8.")


def _refuse_mixed(data: bytes, label: str, first: int) -> None:
    """Refuse UTF-8 with a few stray bytes: any code page would garble all its other letters."""
    near = data[max(0, first - _SAMPLE_BYTES) : first + _SAMPLE_BYTES].decode("utf-8", "replace")
    stray = near.count("\ufffd")
    if len(near) - len(near.encode("ascii", "ignore")) - stray >= 2 * stray:
        line = len(data[: first + 1].splitlines())
        raise InputError(
            f"{label}, line {line:,}: the file is in UTF-8, but a letter here is in another "
            "encoding. Type it again, and save the file as UTF-8."
        )


def as_spreadsheet_text(text: str) -> str:
    """The text for a CSV cell: with an apostrophe first, if it could be taken for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_spreadsheet_text(cell: str) -> str:
    """The inverse of `as_spreadsheet_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
