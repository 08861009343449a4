from datetime import UTC, datetime

from django.db import connection


def test_instants_come_back_exact_and_in_utc(db):
    with connection.cursor() as cursor:
        cursor.execute("SELECT t, ARRAY[t] FROM CAST('2027-10-31 02:30:00.000001+01' AS timestamptz) AS t")
        moment, [in_array] = cursor.fetchone()
    assert moment == in_array == datetime(2027, 10, 31, 1, 30, 0, 1, UTC)
    assert moment.tzinfo is in_array.tzinfo is UTC
