import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduler.imports.choices import Depends
from scheduler.imports.values.dates import read_date, read_time
from scheduler.imports.values.durations import read_duration, read_unit
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.texts import protect, read_code, read_list, write_list
from scheduler.imports.values.words import read_flag, read_status

AWKWARD = st.lists(st.sampled_from([*"'\"=+-@;, \t\r\n0aé\u0301\ufeff", "#N/A", "1.2E+11"]), min_size=1).map("".join)


def readings(value):
    return {str(each) for each in value.values.values()} if isinstance(value, Depends) else {str(value)}


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("1200", [1200]),
        ("1,234.5", [1234.5]),
        ("1.234,5", [1234.5]),
        ("1\u202f234,5", [1234.5]),
        ("1 200,000", [1200]),
        ("1'234.5", [1234.5]),
        ("12,34,567", [1234567]),
        ("1.234.567", [1234567]),
        ("0,125", [0.125]),
        ("1200.000", [1200]),
        ("1.2E+03", [1200]),
        ("１２", [12]),
        ("4-", [-4]),
        ("−4", [-4]),
        ("12 pcs", [12]),
        ("1,200", [1200, 1.2]),
        ("1.200", [1.2, 1200]),
    ],
)
def test_a_number_has_a_value_for_each_decimal_mark_that_fits(text, numbers):
    value = read_number(text)
    assert [float(each) for each in (value.values.values() if isinstance(value, Depends) else [value])] == numbers


@pytest.mark.parametrize("cell", ["NaN", "inf", "1e9999", "10²", "1,23,4", "1 2", "12 kg", "-", True, date(2027, 1, 2)])
def test_what_is_no_number_is_refused(cell):
    with pytest.raises(ValueError, match="is not a number"):
        read_number(cell)


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        *[
            (text, "2027-03-19")
            for text in [
                *["2027-03-19", "2027/3/19", "20270319", "2027年3月19日", "19.03.2027", "3/19/2027", "3/19/27"],
                *["19 Mar 2027", "19-Mar-27", "March 19th, 2027", "Friday, 19 March 2027", "19. März 2027"],
                *["19 de marzo de 2027", "46465", 46465.0, 20270319, date(2027, 3, 19)],
            ]
        ],
        ("2027-03-19 14:30", "2027-03-19T14:30:00"),
        ("3/19/2027 2:30 PM", "2027-03-19T14:30:00"),
        ("19 Mar 2027, 12 am", "2027-03-19T00:00:00"),
        ("19.03.2027 24:00:00", "2027-03-19T24:00:00"),
        ("2027-03-19T14:30:05.250+01:00", "2027-03-19T14:30:05.250+01:00"),
        ("2027-03-19 14:30 UTC", "2027-03-19T14:30:00Z"),
        ("46465.75", "2027-03-19T18:00:00"),
        (datetime.fromisoformat("2027-03-19T14:29:59.999"), "2027-03-19T14:30:00"),
        ("00.00.0000", "None"),
    ],
)
def test_a_date_that_can_mean_only_one_thing(cell, moment):
    assert readings(read_date(cell)) == {moment}


def test_a_date_in_figures_has_a_value_for_each_order_that_fits():
    assert read_date("04/06/2027").values == {"dmy": "2027-06-04", "mdy": "2027-04-06"}
    assert read_date("27-06-19").values == {"dmy": "2019-06-27", "ymd": "2027-06-19"}


@pytest.mark.parametrize(
    "cell", ["2027-02-29", "31/04/2027", "13/13/2027", "March 2027", "19 jui 2027", "120", "2027-03-19 24:30", "soon"]
)
def test_what_is_no_date_is_refused(cell):
    with pytest.raises(ValueError, match=r"is not a|does not exist"):
        read_date(cell)


@pytest.mark.parametrize("cell", ["18:00", "6 pm", "6:00:00 p.m.", time(18), 0.75, timedelta(hours=18)])
def test_a_time_of_day(cell):
    assert read_time(cell) == "T18:00:00"


@pytest.mark.parametrize(
    "cell", ["90 min", "1.5 h", "1,5 Std.", "1:30:00", "PT90M", "PT1.5H", "1h 30m", "5400s", time(1, 30)]
)
def test_a_duration_with_its_unit(cell):
    assert {Decimal(each) for each in readings(read_duration(cell))} == {5400}


def test_a_duration_without_its_unit_depends_on_an_answer():
    assert read_duration("2:30") == Depends("clock_durations", {"h:mm": 9000, "m:ss": 150})
    assert read_duration(2.0).values == {"seconds": 2, "minutes": 120, "hours": 7200, "days": 172800}
    assert read_duration("0") == read_duration("0:00") == 0


def test_a_spreadsheets_sixth_of_a_minute_is_ten_seconds():
    assert read_duration(1 / 6).values["minutes"] == 10


@settings(max_examples=500)
@given(AWKWARD, st.booleans())
def test_protected_text_reads_back_exactly(text, formulas):
    cell = protect(text, formulas=formulas)
    assert read_code(cell) == text
    starts = [part.strip(' "')[:1] for part in re.split("[;,\t\r\n]", cell)[1:]] + [cell.strip()[:1]]
    assert not (formulas and set(starts) & set("=+-@"))


@settings(max_examples=300)
@given(st.lists(AWKWARD, min_size=1, max_size=3))
def test_a_list_of_names_reads_back_exactly(names):
    assert read_list(protect(write_list(names), formulas=True)) == names


@pytest.mark.parametrize(
    ("cell", "text"),
    [(" 007 ", "007"), ("'007", "007"), ('="007"', "007"), (7.0, "7"), ("'t Hooft", "'t Hooft"), ("e\u0301\0", "é")],
)
def test_text_loses_what_only_a_spreadsheet_needed(cell, text):
    assert read_code(cell) == text


@pytest.mark.parametrize("cell", ["4.00638E+12", 1.2345678901234568e17, date(2027, 3, 1)])
def test_a_code_that_a_spreadsheet_has_spoilt_is_refused(cell):
    with pytest.raises(ValueError, match="Format the column as text"):
        read_code(cell)


@settings(max_examples=500)
@given(st.text("0123456789 .,:-+/eEhmtTP²٣１", max_size=20) | st.floats() | st.timedeltas() | st.datetimes())
def test_any_cell_gives_a_value_or_a_message_for_the_user(cell):
    messages = []
    for read in (read_code, read_number, read_date, read_time, read_duration, read_unit, read_flag, read_status):
        try:
            read(cell)
        except ValueError as error:
            messages.append(str(error))
    assert all(message.endswith(".") for message in messages)  # Python's own messages have no full stop.
