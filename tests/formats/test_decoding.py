import locale

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench.cli import main
from workbench.errors import InputError
from workbench.formats.decoding import decode
from workbench.project.document import Project

NAMES = [
    ("Größe ±0,5° «créée» à Liège", "cp1252"),
    ("Двигатель СПД-50", "cp1251"),
    ("Факел", "cp1251"),
    ("Δορυφόρος χαμηλής τροχιάς", "cp1253"),
    ("霍尔推力器试验", "gb18030"),
    ("低轨道小卫星的电推进设计", "gb18030"),
    ("小型衛星的電力推進", "cp950"),
    ("小型衛星の電気推進表", "cp932"),  # the second byte of 表 is a backslash
    ("ホールスラスタ", "cp932"),
    ("홀 추력기", "cp949"),
]


@pytest.fixture(autouse=True)
def _computer_in_utf8(monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "UTF-8")


@pytest.mark.parametrize(("name", "code_page"), NAMES)
def test_a_code_page_is_found_and_named(name, code_page, tmp_path):
    (path := tmp_path / "p.toml").write_bytes(f'format = 1\ntitle = "{name}"\n'.encode(code_page))
    project = Project.open(path)
    assert project.title == name
    assert f"({code_page}). If line 2 looks wrong" in project.warnings[0]
    project.save(path)
    assert (project.warnings, Project.open(path).warnings, Project.open(path).title) == ([], [], name)


def test_this_computers_code_page_decides_a_close_case(monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "cp936")
    assert decode("北斗".encode("gbk")) == "北斗"
    assert decode("Thrust (µN)".encode("cp1252")) == "Thrust (µN)"


def test_signs_of_units_need_no_warning():
    warnings = []
    assert decode("T (µN),± (°C),A (m²)".encode("cp1252"), warnings) == "T (µN),± (°C),A (m²)"
    assert not warnings


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_a_stray_byte_leaves_the_rest_of_utf8_alone(mark):
    warnings = []
    assert decode(mark + "Müller,µN\nZo".encode() + b"\xeb,1", warnings) == "Müller,µN\nZoë,1"
    assert warnings == ["Line 2 has a byte that is not UTF-8: taken as a Western letter."]


def test_xml_is_read_in_the_encoding_that_it_declares():
    text, warnings = '<?xml version="1.0" encoding="ISO-8859-2"?><a>Łódź</a>', []
    assert (decode(text.encode("iso-8859-2"), warnings), warnings) == (text, [])


def test_a_zero_byte_is_refused_with_its_line():
    with pytest.raises(InputError, match="line 2 has a zero byte"):
        decode(b"Thrust (mN)\n1\0\n")


@pytest.mark.parametrize("command", [["run", "--json"], ["report", "--out", "report.html"]])
def test_the_command_line_tells_of_a_guess(command, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "p.toml").write_bytes('title = "Факел"\n[study.a]\nkind = "hall"'.encode("cp1251"))
    assert main([*command, str(path)]) == 0
    assert "read as Cyrillic text" in capsys.readouterr().err


@settings(derandomize=True, max_examples=300)
@given(st.binary(max_size=60))
def test_any_bytes_give_text_that_can_be_saved_or_a_refusal(data):
    try:
        text = decode(data)
    except InputError as error:
        assert "damaged" in str(error)
    else:
        assert text.encode().decode() == text
        assert not {"\0", "\r"} & set(text)
