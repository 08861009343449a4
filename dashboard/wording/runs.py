"""The names of a run's rows."""

from scheduler.models import RunMachine


def label_of(row: RunMachine) -> str:
    """A machine goes by its code, and a person by name."""
    return (row.name or row.code) if row.person_id else row.code
