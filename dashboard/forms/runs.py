"""Starting a run, and finding one again. The solvers and their parameters come from the catalog."""

from typing import Any

from django import forms
from django.db.models import F, Q, QuerySet
from django.http import QueryDict

from dashboard.forms.fields import DayField, InstantField, OptionalSecondsField
from dashboard.forms.search import SearchForm
from dashboard.wording.runs import label_of
from scheduler.errors import Invalid
from scheduler.models import Objective, Plant, Run, RunOrder, User
from scheduler.services.runs.comparison import MAX_RUNS, MIN_RUNS
from solvers.search.declaration import Parameter
from solvers.service import catalog

PARAMETER = "parameter_"


def solver_choices() -> list[tuple[str, str]]:
    return [(solver.name, solver.name) for solver in catalog()]


class LabelForm(forms.Form):
    name = forms.CharField(required=False, help_text="To find it again, such as “Before the Easter stop”.")
    notes = forms.CharField(required=False, widget=forms.Textarea(attrs={"rows": 3}))


class SolverForm(forms.Form):
    """Every field may be left out, so a bare button can send this form."""

    name = LabelForm.base_fields["name"]
    time_limit = forms.FloatField(
        label="Search for, in seconds", required=False, help_text="More time can find a better schedule."
    )
    solver = forms.ChoiceField(required=False, choices=solver_choices)
    seed = forms.IntegerField(required=False, help_text="Another seed makes other random choices.")

    def __init__(self, data: QueryDict | None, *, initial: dict[str, Any]) -> None:
        """`initial` may hold `parameters` for its solver."""
        given = {PARAMETER + name: value for name, value in initial.get("parameters", {}).items()}
        defaults = {"solver": "auto", "time_limit": 10, "seed": 0} | initial
        # A refused form is shown again, and its lists must then stand at what the bare button meant.
        lists = {name: defaults[name] for name in ("solver", "objective") if name in defaults}
        super().__init__(None if data is None else lists | data.dict(), initial=defaults | given)
        chosen = self.data.get("solver") or defaults["solver"]
        solver = next((solver for solver in catalog() if solver.name == chosen), catalog()[0])
        self.fields["solver"].help_text = solver.summary
        for parameter in solver.parameters:
            self.fields[PARAMETER + parameter.name] = ParameterField(parameter)

    def shows_solver(self) -> bool:
        """Whether the specialist's fields hold something that should not be folded away."""
        fields = [self["solver"], self["seed"], *self.parameter_fields()]
        return self["solver"].value() != "auto" or any(bound.errors for bound in fields)

    def parameter_fields(self) -> list[forms.BoundField]:
        return [bound for bound in self if bound.name.startswith(PARAMETER)]

    def request(self) -> dict[str, Any]:
        """What was filled in, as the keywords of `queue_run` or `solve_again`."""
        given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        parameters = {
            name.removeprefix(PARAMETER): given.pop(name) for name in list(given) if name.startswith(PARAMETER)
        }
        return given | {"parameters": parameters}


class ParameterField(forms.CharField):
    """One parameter of a solver, read by the catalog's own rules. Left empty, it takes its default."""

    def __init__(self, parameter: Parameter) -> None:
        self.parameter = parameter
        choices = ("true", "false") if parameter.kind == "boolean" else parameter.choices
        default = "" if parameter.default in (None, ()) else str(parameter.default)
        options = [("", f"Default ({default.lower()})" if default else "Default"), *zip(choices, choices, strict=True)]
        widget = forms.Select(choices=options) if choices else forms.TextInput(attrs={"placeholder": default})
        label = parameter.name.replace("_", " ").capitalize()
        super().__init__(label=label, help_text=parameter.help, required=False, widget=widget)

    def prepare_value(self, value: Any) -> Any:
        return ",".join(value) if isinstance(value, list) else str(value).lower() if isinstance(value, bool) else value

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            parsed = self.parameter.parse(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(f"This {error}.") from error
        return list(parsed) if isinstance(parsed, tuple) else parsed


class FrozenField(OptionalSecondsField):
    """A length of time as whole minutes. None leaves the choice to the plant's setting."""

    def to_python(self, value: Any) -> Any:
        seconds = super().to_python(value)
        return None if seconds is None else -(-int(seconds) // 60)

    def prepare_value(self, value: Any) -> Any:
        return super().prepare_value(value * 60) or "0" if isinstance(value, int) else value


class ScheduleForm(SolverForm):
    objective = forms.ChoiceField(label="Goal", required=False, choices=Objective.choices)
    start = InstantField(label="Schedule from", required=False, help_text="Now, if left empty.")
    frozen_minutes = FrozenField(
        label="Frozen window",
        help_text="Published work that starts this soon stays where it is: 4 h, or 0. Empty: as under Settings.",
    )
    afresh = forms.BooleanField(
        label="Plan afresh",
        required=False,
        help_text="Ignore the published schedule, with its moves and its frozen window. Most of the work will move.",
    )
    release_pins = forms.BooleanField(required=False)
    revises = forms.ModelChoiceField(Run.objects.none(), required=False, widget=forms.HiddenInput)

    def __init__(self, data: QueryDict | None, *, initial: dict[str, Any], plant: Plant) -> None:
        super().__init__(data, initial=initial)
        self.fields["revises"].queryset = plant.runs.all()  # type: ignore[attr-defined]


class RunFilter(SearchForm):
    first_day = DayField(label="From", required=False)
    last_day = DayField(label="To", required=False)
    author = forms.ModelChoiceField(User.objects.none(), required=False, empty_label="Any author")
    solver = forms.ChoiceField(required=False, choices=lambda: [("", "Any solver"), *solver_choices()])

    def __init__(self, data: QueryDict, *, plant: Plant) -> None:
        super().__init__(data)
        authors = User.objects.filter(pk__in=plant.runs.values("author")).order_by("username")
        self.fields["author"].queryset = authors  # type: ignore[attr-defined]

    def found_in(self, runs: QuerySet[Run]) -> QuerySet[Run]:
        runs = self.narrow(runs, "name", "notes")
        lookups = {"first_day": "created_at__date__gte", "last_day": "created_at__date__lte"}
        chosen = {name: value for name, value in self.cleaned_data.items() if value and name != "q"}
        return runs.filter(**{lookups.get(name, name): value for name, value in chosen.items()})


class OrderSearch(SearchForm):
    def found_in(self, orders: QuerySet[RunOrder]) -> QuerySet[RunOrder]:
        return self.narrow(orders, "shown_reference", "shown_job_type_code", "customer", "sales_order")


class OrderFilter(OrderSearch):
    show = forms.ChoiceField(
        required=False, choices=[("", "All orders"), ("risk", "Late or at risk"), ("release", "To release this week")]
    )


class OperationFilter(SearchForm):
    """`machine` is a machine's code, or `person:` and a person's."""

    machine = forms.ChoiceField(required=False)

    def __init__(self, data: QueryDict, *, run: Run, with_people: bool = False) -> None:
        super().__init__(data)
        self.run = run
        rows = run.machines.labelled(run.follows_plant).annotate(own_code=F("code"))
        staff = (rows if with_people else rows.filter(person=None)).defer("closed_times", "stops", "weeks")
        self.staff = {f"person:{row.code}" if row.person_id else row.code: row for row in staff}
        everyone = "All machines and people" if any(row.person_id for row in staff) else "All machines"
        choices = [(value, label_of(row)) for value, row in self.staff.items()]
        self.fields["machine"].choices = [("", everyone), *choices]  # type: ignore[attr-defined]

    def chosen(self) -> list[Any]:
        value = self.cleaned_data.get("machine")
        return [self.staff[value]] if value else list(self.staff.values())

    def found_in(self, operations: Any) -> QuerySet[Any]:
        labelled = operations.labelled(self.run.follows_plant) if self.data.get("q") else operations
        columns = ("shown_order_reference", "shown_job_type_code", "step_name", "order__customer", "order__sales_order")
        found = self.narrow(labelled, *columns)
        if not self.cleaned_data.get("machine"):
            return found
        [row] = self.chosen()
        if row.person_id:
            return found.filter(people__contains=[{"person_id": row.person_id}])
        return found.filter(Q(machine_code=row.own_code) | Q(needs__contains=[row.own_code]))


class RunChoice(forms.Form):
    """The runs that are ticked. In a comparison the baseline is `base`, else the published one, else the oldest."""

    run = forms.ModelMultipleChoiceField(Run.objects.none(), required=False)
    base = forms.IntegerField(required=False)

    def __init__(self, data: QueryDict, *, runs: QuerySet[Run]) -> None:
        super().__init__(data)
        self.fields["run"].queryset = runs  # type: ignore[attr-defined]

    def ticked(self) -> list[Run]:
        return list(self.cleaned_data["run"]) if self.is_valid() else []

    def runs(self, published: int | None) -> list[Run]:
        if not MIN_RUNS <= len(runs := self.ticked()) <= MAX_RUNS:
            raise Invalid(f"Choose {MIN_RUNS} to {MAX_RUNS} different runs to compare.")
        base = self.cleaned_data["base"] or published
        return sorted(runs, key=lambda run: (run.pk != base, run.pk))


class DispatchFilter(OperationFilter):
    last_day = DayField(label="Up to", required=False)

    def found_in(self, operations: Any) -> QuerySet[Any]:
        found = super().found_in(operations)
        last_day = self.cleaned_data.get("last_day")
        return found.filter(setup_start__date__lte=last_day) if last_day else found
