from datetime import date, time

import pytest

from scheduler.services.records.calendars import CALENDARS
from tests.scheduler.imports.files import faults, load, shifts, workbook

WEEK = [f"{day} 06:00-12:00" for day in range(3)] + [f"{day} 12:30-15:00" for day in range(3)]


@pytest.mark.parametrize(
    "content",
    [
        'Calendar,Days,From,Until\nDAYS,Mon-Wed,6:00,12:00\n,"Mon, Tue, Wed",12:30,3 pm',
        "Kalender;Wochentag;Beginn;Ende;Pause von;Pause bis\nDAYS;Mo bis Mi;6;15;12:00;12:30",
        "Calendrier;Jours;Début;Fin\nDAYS;lundi à mercredi;6h;12h\nDAYS;lun-mer;12h30;15h00",
        "Calendar,Mon,Tue,Wed,Thu\nDAYS" + ",6-12 + 12:30-15:00" * 3 + ",closed",
        workbook(
            A=[
                ["Name", "Start", "End", "Monday", "Tuesday", "Wednesday", "Thursday"],
                ["DAYS", time(6), time(12), "x", "x", "x"],
                ["DAYS", time(12, 30), time(15), True, True, True, False],
            ]
        ),
    ],
    ids=["plain", "German with a break", "French", "a column a day", "ticked days"],
)
def test_a_week_of_shifts(plant, content):
    load(plant, content, "calendars")
    assert shifts(plant) == sorted(WEEK)


def test_the_part_of_a_night_after_its_break_is_on_the_next_day(plant):
    load(plant, "Calendar,Day,From,To,Break from,Break to\nDAYS,Sun,22:00,06:00,02:00,02:30", "calendars")
    assert shifts(plant) == ["0 02:30-06:00", "6 22:00-02:00"]


def test_a_date_is_a_holiday_or_overtime_and_the_shifts_stay(plant):
    load(plant, "Calendar,Day,From,To\nDAYS,Mon,6,14", "calendars")
    load(plant, "Calendar,Date,From,To\nDAYS,2027-05-01,,\nDAYS,2027-05-08,6,12", "calendars")
    [calendar] = CALENDARS.rows(plant)
    assert [holiday["first_day"] for holiday in calendar["holidays"]] == [date(2027, 5, 1)]
    assert [(each["day"], each["end"]) for each in calendar["overtime"]] == [(date(2027, 5, 8), time(12))]
    assert shifts(plant) == ["0 06:00-14:00"]


def test_faults_name_their_cells(plant):
    text = "Calendar,Days,From,Until\nDAYS,1,6,14\nDAYS,Mon,6,\nDAYS,,6,14\nDAYS,Tue,25:00,14"
    assert [fault[:2] for fault in faults(plant, text, "calendars")] == [
        (2, "Days"),
        (3, "Until"),
        (4, "Days"),
        (5, "From"),
    ]


def when(plant):
    [calendar] = CALENDARS.rows(plant)
    return [(each["week"], str(each["valid_from"]), str(each["valid_until"])) for each in calendar["shifts"]]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Calendar,Date,From,To\nPLAN,2027-03-01,2027-03-01T06:00:00,14:00\nPLAN,2027-03-02,14,22", {}),
        ("Calendar,From,Until\nPLAN,1 Mar 2027 06:00,1 Mar 2027 14:00\nPLAN,2 Mar 2027 14:00,2 Mar 2027 22:00", {}),
        ("Calendar,On,From,To\nPLAN,2027-03-01,6,14\nPLAN,2027-03-02,14,22", {"On": "valid_from"}),
        ("Calendar,Overtime on,Overtime from,Overtime until\nPLAN,2027-03-01,6,14\nPLAN,2027-03-02,14,22", {}),
    ],
)
def test_a_shift_plan_by_date_holds_on_those_days_alone(plant, text, columns):
    for _ in range(2):
        load(plant, text, "calendars", columns=columns)
        assert shifts(plant) == ["0 06:00-14:00", "1 14:00-22:00"]
        assert when(plant) == [(None, "2027-03-01", "2027-03-01"), (None, "2027-03-02", "2027-03-02")]


def test_a_start_and_an_end_alone_are_not_taken_for_the_stops_of_a_new_calendar(plant):
    [fault] = faults(plant, "Calendar,Start,End\nPLAN,2027-03-01 06:00,2027-03-01 14:00", "calendars")
    assert "shifts or stops" in fault[2]


def test_a_rota_needs_its_first_week(plant):
    text = "Calendar,Week,Days,From,Until,Valid to{}\nROTA,A,Mon,6,14,{}\nROTA,C,Tue,14,22,2027-09-30"
    assert [fault[:2] for fault in faults(plant, text.format("", ""), "calendars")] == [(2, "Week")]
    load(plant, text.format(",Rota starts", ",2027-03-01"), "calendars")
    assert when(plant) == [(0, "None", "None"), (2, "None", "2027-09-30")]
    assert plant.calendars.get().rota_weeks == 3
