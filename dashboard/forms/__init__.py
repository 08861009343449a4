from django.http import HttpRequest, QueryDict


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to. Unlike `request.POST or None`, a form sent with nothing ticked counts as sent."""
    return request.POST if request.method == "POST" else None
