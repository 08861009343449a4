from scheduler.connectors.petrishop import Petrishop
from scheduler.connectors.replanning import _is_outdated


def test_the_change_log_is_read_only_up_to_the_first_change_that_matters(monkeypatch):
    changed = iter(["name", "quantity", "due"])
    petrishop = Petrishop(url="http://127.0.0.1", token="", plant="works")

    def page(path, **query):
        return {"results": [{"action": "updated", "fields": {next(changed): []}}], "next": "?cursor=next"}

    monkeypatch.setattr(petrishop, "get", page)
    assert _is_outdated(petrishop, {"created_at": "2027-03-01T06:00:00Z"})
    assert list(changed) == ["due"]
