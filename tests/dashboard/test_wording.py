from datetime import UTC, datetime
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from dashboard import wording
from dashboard.forms.fields import InstantField, SecondsField


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "0 min"), (0.44, "0.4 s"), (59.7, "1 min"), (5_400, "1 h 30 min"), (86_460, "1 d"), (-90, "−1 min 30 s")],
)
def test_a_duration_is_shown_in_its_two_largest_units(seconds, text):
    assert wording.duration(seconds) == text


@pytest.mark.parametrize(
    ("text", "seconds"), [("", 0), ("90", 5_400), ("0,1", 6), (".5 H", 1_800), ("1h 30min", 5_400), ("2 days", 172_800)]
)
def test_a_duration_is_read_with_or_without_units(text, seconds):
    assert SecondsField().clean(text) == seconds


@pytest.mark.parametrize("text", ["1:30", "1,500", "1h 75", "1.2.3 s", "-5", "5 weeks", "1e19", "nan", "9" * 99 + "s"])
def test_a_duration_that_could_mean_two_things_or_nothing_is_refused(text):
    with pytest.raises(ValidationError):
        SecondsField().clean(text)


@given(st.integers(0, 10**11).map(Decimal) | st.decimals(0, 10**11, places=24))
def test_a_stored_duration_reads_back_exactly(seconds):
    field = SecondsField()
    assert field.clean(field.prepare_value(seconds)) == seconds


@given(
    st.sampled_from(["Europe/Berlin", "America/Santiago", "Australia/Lord_Howe"]),
    st.sampled_from([(3, 28), (10, 31), (4, 4), (9, 5), (10, 2)]),  # Days on which their clocks change.
    st.integers(0, 47),
    st.booleans(),
)
def test_a_stored_instant_reads_back_exactly_while_the_clocks_change(zone, day, half_hours, end_of_day):
    moment = datetime(2027, *day, half_hours // 2, half_hours % 2 * 30, tzinfo=UTC)
    field = InstantField(end_of_day=end_of_day)
    with timezone.override(zone):
        assert field.clean(field.prepare_value(moment)) == moment


def test_the_two_halves_of_the_repeated_hour_are_told_apart():
    with timezone.override("Europe/Berlin"):
        shown = [wording.instant(datetime(2021, 10, 31, hour, 30, tzinfo=UTC)) for hour in (0, 1, 2)]
    assert shown == ["Sun 31 Oct 2021 02:30 CEST", "Sun 31 Oct 2021 02:30 CET", "Sun 31 Oct 2021 03:30"]
