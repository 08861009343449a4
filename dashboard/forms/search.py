from typing import Any

from django import forms
from django.db.models import Q, QuerySet


class SearchForm(forms.Form):
    """The search box above a list."""

    q = forms.CharField(label="Search", required=False, widget=forms.SearchInput)

    def narrow(self, records: QuerySet[Any], *columns: str) -> QuerySet[Any]:
        """The records that have the text in any of these columns; none if the form is in error."""
        if not self.is_valid():
            return records.none()
        text = self.cleaned_data["q"]
        return (
            records.filter(Q(*((f"{name}__icontains", text) for name in columns), _connector=Q.OR)) if text else records
        )
