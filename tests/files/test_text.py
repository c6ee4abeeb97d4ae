import bz2
import gzip

import pytest

from qapbench.core.errors import InputError
from qapbench.files import text
from qapbench.files.text import read_text


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        *((name, "Büro;倉庫") for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("cp1252", "Büro;Fräserei;Área 20 m²;Produção"),
        ("cp850", "Büro;Qualität;Größe"),
        ("cp1250", "Magazyn główny;Wysyłka"),
        ("mac_roman", "Büro;Réception"),
        ("cp1251", "Склад;Цех сборки;Отдел контроля качества;Столовая"),
        ("cp932", "倉庫;組立ライン;出荷エリア;事務所"),
    ],
)
def test_encodings(tmp_path, encoding, words):
    path = tmp_path / "labels"
    path.write_bytes(f"{words}\r\n0;1\r2;3\n\x1a".encode(encoding))
    assert read_text(path) == f"{words}\n0;1\n2;3\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\n<!DOCTYPE html>\n<html><body>404</body></html>", "web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "binary"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "an old or encrypted Office file"),
        (bz2.compress(b"1 2 3"), "bzip2"),
        (gzip.compress(b"1 2 3" * 99, mtime=0)[:-9], "cut short"),  # a time would vary the id
    ],
)
def test_what_is_no_text_is_named(tmp_path, content, cause):
    path = tmp_path / "plant.dat"
    path.write_bytes(content)
    with pytest.raises(InputError, match=rf"plant\.dat.*{cause}"):
        read_text(path)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="not a regular file"):
        read_text(tmp_path)


def test_a_file_above_the_limit_is_refused_unread(tmp_path):
    path = tmp_path / "huge.dat"
    with path.open("wb") as stream:
        stream.truncate(2**30 + 1)
    with pytest.raises(InputError, match="1 GiB"):
        read_text(path)


def test_the_limit_holds_for_the_unpacked_size_of_many_members(tmp_path):
    path = tmp_path / "huge.dat.gz"
    path.write_bytes(gzip.compress(b" " * 2**22) * 300)
    with pytest.raises(InputError, match="1 GiB, unpacked"):
        read_text(path)


def test_a_packed_file_just_within_the_limit_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "LARGEST_FILE", 5000)
    path = tmp_path / "a.gz"
    path.write_bytes(gzip.compress(b"7" * 5000))
    assert read_text(path) == "7" * 5000
    path.write_bytes(gzip.compress(b"7" * 5001))
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(path)
