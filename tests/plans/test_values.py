"""Text, numbers and dates as people and programs write them."""

import codecs
from datetime import date, datetime

import pytest

from paysched_plans.dates import detect_day_first, parse_date, parse_datetime
from paysched_plans.findings import Warnings
from paysched_plans.numbers import detect_decimal_mark, parse_number
from paysched_plans.safe_xml import parse_xml
from paysched_plans.text import decode
from paysched_solver.model import InvalidInputError


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_warning(encoding):
    warnings = Warnings()
    assert decode("ID,Name\nA,Façade 地基".encode(encoding), warnings) == "ID,Name\nA,Façade 地基"
    assert not warnings.findings()


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Façade, Gerüst aufbauen, Béton coulé – 5 €"),
        ("cp1251", "Устройство фундамента, Монтаж кровли, Земляные работы"),
        ("cp1253", "Εκσκαφή θεμελίων, Κατασκευή στέγης, Ηλεκτρικές εγκαταστάσεις"),
        ("cp1256", "أعمال الحفر, صب الخرسانة المسلحة, تركيب النوافذ والأبواب"),
        ("cp932", "基礎工事, コンクリートの打設, 屋根の仕上げ"),
        ("gbk", "土方开挖, 主体结构施工, 屋面防水工程, 竣工验收"),
        ("cp949", "기초 공사, 콘크리트 타설, 지붕 마감 작업"),
    ],
)
def test_a_code_page_is_guessed_and_named(encoding, names):
    warnings = Warnings()
    assert decode(f"ID,Name\nA,{names}".encode(encoding), warnings) == f"ID,Name\nA,{names}"
    assert [warning.code for warning in warnings.findings()] == ["ENCODING_GUESSED"]


def test_a_stray_byte_does_not_spoil_utf8():
    assert decode("Façade, béton, Gerüst, caf".encode() + b"\xe9") == "Façade, béton, Gerüst, café"


def test_marks_inside_notes_do_not_sway_the_guess():
    assert decode(b"caf\xe9\n" + (codecs.BOM_UTF8 + b" note\n") * 9).startswith("café")


def test_utf16_that_is_cut_short_is_refused():
    with pytest.raises(InvalidInputError, match="cut short"):
        decode("plan".encode("utf-16")[:-1])


@pytest.mark.parametrize(
    "text", ["1234.5", "1,234.50", "1.234,50", "1 234,5", "1'234.5", "€1234,5", "1234.5 EUR", "１２３４．５"]
)
@pytest.mark.parametrize("mark", [".", ",", None])
def test_numbers_that_can_mean_only_one_thing(text, mark):
    assert parse_number(text, mark) == 1234.5


@pytest.mark.parametrize("text", ["-40", "−40", "(40)", "40-", "-$40", "$-40", "-4e1"])
def test_negative_numbers(text):
    assert parse_number(text) == -40


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_000", "1,2,3", "--4", "4 5", "about 4", "$"])
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


def test_other_numbers_settle_a_doubtful_one():
    assert parse_number("1.234", detect_decimal_mark(["1.234", "2,5"])) == 1234
    assert parse_number("1.234", detect_decimal_mark(["1.234", "2.5"])) == 1.234
    with pytest.raises(ValueError, match=r"could be 1\.234 or 1234"):
        parse_number("1.234", detect_decimal_mark(["1.234", "25"]))


@pytest.mark.parametrize(
    "text",
    ["2027-03-01", "2027/3/1", "20270301", "01.03.2027", "1-Mar-27", "Mon March 1st, 2027", "2027-03-01T08:00:00Z"],
)
def test_dates_that_can_mean_only_one_thing(text):
    assert parse_date(text) == date(2027, 3, 1)


def test_times():
    assert parse_datetime("3/15/27 5:30 PM") == datetime(2027, 3, 15, 17, 30)
    assert parse_datetime("2027-03-15 24:00") == datetime(2027, 3, 16)


def test_other_dates_settle_a_doubtful_one():
    assert parse_date("01/02/2027", detect_day_first(["01/02/2027", "13/02/2027"])) == date(2027, 2, 1)
    assert parse_date("01/02/2027", detect_day_first(["01/02/2027", "02/13/2027"])) == date(2027, 1, 2)
    with pytest.raises(ValueError, match="could be 1 February or 2 January"):
        parse_date("01/02/2027", detect_day_first(["01/02/2027"]))


@pytest.mark.parametrize("text", ["", "2027-02-30", "31/31/2027", "March 2027", "soon", "9999-12-31 24:00"])
def test_what_is_no_date(text):
    with pytest.raises(ValueError, match="not a date"):
        parse_date(text)


@pytest.mark.parametrize(
    ("declared", "saved"), [("windows-1250", "cp1250"), ("UTF-8", "utf-16"), ("ISO-8859-1", "utf-8")]
)
def test_xml_is_read_as_it_was_saved(declared, saved):
    content = f'<?xml version="1.0" encoding="{declared}"?><a>Łódź</a>'.encode(saved)
    assert parse_xml(content, Warnings()).text == "Łódź"


def test_xml_entities_are_refused():
    with pytest.raises(InvalidInputError, match="entities"):
        parse_xml(b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', Warnings())


def test_warnings_are_grouped_and_counted():
    warnings = Warnings()
    for place in "ABCDE":
        warnings.add("ROUNDED", "Rounded.", place)
    (finding,) = warnings.findings()
    assert (finding.count, finding.field) == (5, "A, B, C, …")


@pytest.mark.parametrize(
    "text",
    [
        *("2 März 2027", "Di 02.03.27 08:00 Uhr", "2. Mrz 27", "mar 02/03/27", "2 de marzo de 2027 5:00 p. m."),
        *("mardi 2 mars 2027 8h00", "terça-feira, 2 de março de 2027", "Tue 3/2/27", "02-Mar-27 A", "02-Mar-27 08:00*"),
    ],
)
def test_dates_in_other_languages_and_with_p6s_marks(text):
    assert parse_date(text) == date(2027, 3, 2)
