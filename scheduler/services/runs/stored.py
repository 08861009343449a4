"""A run's stored problem and result, as files and as the solvers' types. Reading them is slow for a large plant."""

from django.db.models import BinaryField, ExpressionWrapper, F

from scheduler.models import Run, RunData, User
from scheduler.packing import unpack
from scheduler.services.runs.searches.documents import Document, patched_result, problem_in, without_frozen_window
from solvers.edits import Edit, apply, parse_edits
from solvers.formats.documents import dump_problem, parse_result
from solvers.problem import Problem
from solvers.result import Result


def packed(run_id: int, document: str) -> bytes:
    """A run's own `problem` or `result` as it is stored, for a child process to read. Empty if it has none."""
    stored = ExpressionWrapper(F(document), output_field=BinaryField())
    return bytes(RunData.objects.values_list(stored, flat=True).get(run=run_id) or b"")


def stored_edits(run: Run) -> list[Edit]:
    """What leads from the problem of a draft's base to its own."""
    return parse_edits(unpack(packed(run.pk, "problem"))["edits"]) if run.base_id else []


def stored_problem(run: Run) -> Problem:
    problem = problem_in(packed(run.base_id or run.pk, "problem"))
    return apply(without_frozen_window(problem), stored_edits(run)) if run.base_id else problem


def stored_result(run: Run) -> Result | None:
    document = result_file(run)
    return parse_result(document) if document else None


def result_file(run: Run) -> Document | None:
    if not (own := packed(run.pk, "result")):
        return None
    return patched_result(unpack(packed(run.base_id, "result")), unpack(own)) if run.base_id else unpack(own)


def may_see_all_of(run: Run, user: User | None) -> bool:
    """The problem of a what-if copy's run may hold its original's schedule, which not every user may read."""
    if run.borrows_from is None or user is None or user.reaches_all_plants:
        return True
    return user.plants_in_reach().filter(pk=run.borrows_from).exists()


def problem_file(run: Run, user: User | None) -> Document:
    """Without what it has from a schedule that the user may not read. The run's result is valid for either form."""
    document = dump_problem(stored_problem(run)) if run.base_id else unpack(packed(run.pk, "problem"))
    if not may_see_all_of(run, user):
        document.pop("previous", None)
        document["fixed"] = [pin for pin in document.get("fixed", []) if pin.get("reason", "pin") == "pin"]
    return document
