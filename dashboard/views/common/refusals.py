"""The one place where a service's refusal becomes something that a planner reads."""

from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest

from dashboard.forms.nested import NestedForm
from scheduler.errors import Fault, Forbidden, Invalid, Refusal, Stale

FAULTS_IN_A_MESSAGE = 5


@contextmanager
def refusals_in(form: forms.BaseForm) -> Iterator[None]:
    """Put a refusal into the form, each fault beside its field, and carry on after the block."""
    try:
        yield
    except Forbidden as refusal:
        raise PermissionDenied(str(refusal)) from refusal
    except Invalid as refusal:
        for fault in refusal.faults:
            _add_fault(form, fault)
    except Refusal as refusal:
        form.add_error(None, ValidationError(str(refusal), code="stale" if isinstance(refusal, Stale) else "refused"))


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    """Show a refusal at the top of the next page, for buttons that have no form to hold it."""
    try:
        yield
    except Forbidden as refusal:
        raise PermissionDenied(str(refusal)) from refusal
    except Invalid as refusal:
        sentences = list(dict.fromkeys(map(_sentence, refusal.faults)))
        more = len(sentences) - FAULTS_IN_A_MESSAGE
        messages.error(request, " ".join(sentences[:FAULTS_IN_A_MESSAGE]) + (f" And {more} more." if more > 0 else ""))
    except Refusal as refusal:
        messages.error(request, str(refusal))


def _add_fault(form: forms.BaseForm, fault: Fault) -> None:
    path = fault.field.split(".")
    if isinstance(form, NestedForm):
        form, path = form.locate(path)
    if path and path[0] in form.fields:
        form.add_error(path[0], fault.message)
    else:
        form.add_error(None, _sentence(Fault(fault.message, ".".join(path))))


def _sentence(fault: Fault) -> str:
    """A fault that stands away from its field says which field it means."""
    subject = fault.field.partition(".")[0].replace("_", " ").capitalize()
    return f"{subject}: {fault.message}" if subject else fault.message
