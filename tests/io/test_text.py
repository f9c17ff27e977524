import codecs
import itertools

import pytest

from hbmols.errors import InputError
from hbmols.io.text import as_spreadsheet_text, decode, from_spreadsheet_text, read_bytes

TEXT = "job;Säge\nGröße 4;12\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_is_read_without_a_notice(encoding):
    assert decode(TEXT.encode(encoding), "f") == (TEXT, ())


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Größe 4", "cp1252"),
        ("Pièce à 5 €,Müller’s,Ø12 90°,Ação", "cp1252"),
        ("Дубовый стол,Книжная полка,Барный стул,Шкаф", "cp1251"),
        ("Stół dębowy,Półka na książki,Łóżko,Krzesło", "cp1250"),
        ("テーブル,本棚,椅子,ベッドのフレーム", "cp932"),
    ],
)
def test_a_code_page_is_found_and_reported(names, encoding):
    text = "job;saw\n" + "".join(f"{name};12\n" for name in names.split(","))
    found, (notice,) = decode(text.encode(encoding), "f.csv")
    assert found == text
    assert "f.csv is not in UTF-8" in notice


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        (TEXT.encode("utf-16")[:-1], "damaged or cut"),
        (codecs.BOM_UTF8 + b"a\xe4b", "damaged or cut"),
        (TEXT.encode() + "Café;3\n".encode("cp1252"), "line 3: .* another encoding"),
    ],
)
def test_what_is_not_text_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        decode(content, "f")


def test_a_file_that_cannot_be_used_is_named(tmp_path):
    (tmp_path / "blank").write_text(" \n")
    (tmp_path / "long").write_text("12345")
    causes = {"gone": "no such file", "blank": "empty", "long": "past the limit", "": "a folder"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=f"{name}: .*{cause}"):
            read_bytes(tmp_path / name, limit=4 if name == "long" else 2**20)


def test_guarded_text_starts_no_formula_and_comes_back():
    for text in map("".join, itertools.product("='-@ \ta", repeat=3)):
        cell = as_spreadsheet_text(text)
        assert cell[0] != "\t" and not cell.lstrip().startswith(tuple("=-@"))
        assert from_spreadsheet_text(cell) == text
    assert as_spreadsheet_text("'tis a-b") == "'tis a-b"
