"""What a database shows over REST. That outlasts changes to its tables, so releases are compared by it."""

from django.test import Client

from scheduler.models import Quote, User
from scheduler.services.access.tokens import create_token

OF_A_PLANT = ["machines", "calendars", "job-types", "orders", "overtime", "progress", "pins", "publications", "runs"]
OF_A_RUN = ["operations", "orders", "machines", "problem", "result"]


def everything_seen():
    """Each answer, by its address."""
    secret = create_token(user=User.objects.get(username="admin"), name="reader", role="admin")[1]
    client = Client(headers={"Authorization": f"Bearer {secret}"}, SERVER_NAME="localhost")
    seen = {}

    def read(address):
        answer = client.get(f"/api/v1/{address}/")
        assert answer.status_code == 200, (address, answer.content)
        body = answer.json()
        assert not body.get("next"), address
        seen[address] = body.get("results", body)
        return seen[address]

    read("webhooks")
    for plant in read("plants"):
        folder = f"plants/{plant['code']}"
        for part in OF_A_PLANT:
            read(f"{folder}/{part}")
        for run in seen[f"{folder}/runs"]:
            for part in OF_A_RUN if run["state"] == "succeeded" else ():
                read(f"{folder}/runs/{run['id']}/{part}")
    for quote in Quote.objects.all():
        read(f"plants/{quote.plant.code}/quotes/{quote.pk}")
    return seen


def differences(released, now, place=""):
    """Where `now` has lost or changed something. It may have further fields."""
    if isinstance(released, dict) and isinstance(now, dict):
        for key, value in released.items():
            yield from differences(value, now.get(key, "<missing>"), f"{place} {key}")
    elif isinstance(released, list) and isinstance(now, list) and len(released) == len(now):
        for index, pair in enumerate(zip(released, now, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif released != now:
        yield f"{place}: {released!r} became {now!r}"
