"""Messages go only to a receiver that the test starts on loopback."""

from datetime import timedelta

import pytest
from django.db import transaction
from django.db.models import F
from procrastinate.contrib.django.models import ProcrastinateJob

from scheduler.api.tasks import deliver_webhook, forget_old_messages
from scheduler.models import Delivery, Webhook
from scheduler.services.access.users import save_user
from scheduler.services.runs.publishing import publish_run
from scheduler.services.webhooks import deliveries
from tests.dashboard.pages import send, visit
from tests.factories import make_shop, make_user
from tests.run_factories import make_run
from tests.scheduler.api.client import Api, expect, faults
from tests.scheduler.api.receiver import Receiver


@pytest.fixture
def receiver(settings):
    settings.PETRISHOP_WEBHOOK_ALLOWED_NETWORKS = ["127.0.0.1"]
    with Receiver() as receiver:
        yield receiver


@pytest.fixture
def hook(admin, shop, receiver):
    return expect(201, admin.post("/webhooks/", {"url": receiver.url}))


@pytest.fixture
def message(hook, shop):
    """One that is waiting to be sent."""
    make_run(shop)
    return Delivery.objects.get()


def jobs():
    return ProcrastinateJob.objects.filter(task_name=deliveries.TASK).order_by("id")


def attempt(message):
    """Do what a worker does with the latest job."""
    deliver_webhook(**jobs().last().args)
    message.refresh_from_db()


def test_the_signature_is_that_of_the_standards_own_example():
    signed = deliveries.signature(
        secret="whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw",
        message_id="msg_p5jXN8AQM9LWM0D4loKWxJek",
        timestamp=1614265330,
        body=b'{"test": 2432232314}',
    )
    assert signed == "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="


def test_both_events_arrive_signed_and_point_at_what_happened(admin, shop, hook, receiver):
    run = make_run(shop)
    publish_run(run=run, user=None)
    for job in jobs():
        deliver_webhook(**job.args)
    finished, published = [received.message for received in receiver.received]
    assert (finished["type"], published["type"]) == ("run.finished", "schedule.published")
    assert admin.read(finished["data"]["url"].removeprefix("http://localhost"))["id"] == run.pk
    assert admin.read(published["data"]["url"].removeprefix("http://localhost"))["run"] == run.pk
    assert all(received.is_signed_with(hook["secret"]) for received in receiver.received)
    log = admin.rows(f"/webhooks/{hook['id']}/messages/", ordering="created_at")
    assert [(row["id"], row["state"]) for row in log] == [
        (received.headers["webhook-id"], "delivered") for received in receiver.received
    ]
    assert admin.read(f"/webhooks/{hook['id']}/")["secret"] is None


def test_a_message_is_queued_in_the_transaction_of_its_cause(shop, message):
    with transaction.atomic():
        publish_run(run=shop.runs.get(), user=None)
        assert (Delivery.objects.count(), jobs().count()) == (2, 2)
        transaction.set_rollback(True)
    assert (Delivery.objects.count(), jobs().count()) == (1, 1)


def test_a_webhook_hears_only_of_its_own_events_and_plant(admin, shop, receiver):
    make_shop("other")
    for choice in [{"plant": "other"}, {"active": False}, {"events": ["schedule.published"]}, {"plant": "works"}]:
        last = expect(201, admin.post("/webhooks/", {"url": receiver.url, **choice}))
    make_run(shop)
    assert [delivery.webhook_id for delivery in Delivery.objects.all()] == [last["id"]]


def test_a_failure_is_retried_ever_later_under_one_id_and_then_given_up(message, receiver):
    receiver.answers, waits = [500] * 20, []
    attempt(message)
    while message.state == "pending":
        waits.append((jobs().last().scheduled_at - message.last_attempt_at).total_seconds())
        attempt(message)
    assert waits == [5, 30, 300, 1800, 7200, 18000, 36000, 72000, 86400]
    assert (message.state, message.attempts, message.response_status) == ("failed", 10, 500)
    assert len({(received.headers["webhook-id"], received.body) for received in receiver.received}) == 1


def test_a_job_that_runs_twice_sends_once(message, receiver):
    attempt(message)
    attempt(message)
    assert len(receiver.received) == 1


@pytest.mark.parametrize(("answer", "reason"), [(307, "not followed"), (302, "not followed"), ("nonsense", "no HTTP")])
def test_a_redirect_or_nonsense_is_a_failure(message, receiver, answer, reason):
    receiver.answers = [answer]
    attempt(message)
    assert (message.state, [received.path for received in receiver.received]) == ("pending", ["/hook"])
    assert reason in message.error


def test_a_receiver_that_trickles_is_cut_off(message, receiver, settings):
    receiver.answers, settings.PETRISHOP_WEBHOOK_TIMEOUT = ["trickle"], 0.3
    attempt(message)
    assert (message.state, message.error) == ("pending", "No answer within 0.3 s.")


def test_loopback_is_refused_when_set_and_when_sending_unless_it_is_listed(admin, message, receiver, settings):
    settings.PETRISHOP_WEBHOOK_ALLOWED_NETWORKS = []
    assert faults(admin.post("/webhooks/", {"url": receiver.url})) == ["url"]
    attempt(message)
    assert "not a public address" in message.error
    assert receiver.received == []
    assert expect(200, admin.patch(f"/webhooks/{message.webhook_id}/", {"active": False}))["active"] is False


def test_a_webhook_that_is_switched_off_sends_nothing_more(admin, message, receiver):
    admin.patch(f"/webhooks/{message.webhook_id}/", {"active": False})
    attempt(message)
    assert (message.state, receiver.received) == ("failed", [])
    expect(409, admin.post(f"/webhooks/{message.webhook_id}/messages/{message.pk}/resend/"))


def test_the_log_keeps_a_month_and_whatever_is_still_to_be_sent(message):
    Delivery.objects.update(created_at=F("created_at") - timedelta(days=31))
    forget_old_messages(timestamp=0)
    attempt(message)
    forget_old_messages(timestamp=0)
    assert not Delivery.objects.exists()


def test_an_admin_adds_a_webhook_on_the_page_reads_its_log_and_resends(admin, shop, receiver, client):
    client.force_login(admin.user)
    form = visit(client, "/webhooks/add/")
    assert "http://" in form.submit(url="erp").text
    added = form.submit(url=receiver.url, name="<i>ERP</i>")
    webhook = Webhook.objects.get()
    assert webhook.secret in added.html
    make_run(shop)
    message, receiver.answers = Delivery.objects.get(), [503]
    attempt(message)
    log = visit(client, f"/webhooks/{webhook.pk}/")
    assert "The receiver answered 503." in log.text
    assert webhook.secret not in log.html + visit(client, f"/webhooks/{webhook.pk}/edit/").html
    assert visit(client, "/webhooks/").rows == ["<i>ERP</i>"]
    send(client, *next(form for form in log.forms if form[0].endswith("/resend/")))
    assert jobs().last().scheduled_at is None
    attempt(message)
    assert (message.state, message.attempts) == ("delivered", 2)
    log.delete()
    assert not Webhook.objects.exists()


def test_a_webhook_form_that_lost_its_version_overwrites_nothing(admin, message, client):
    client.force_login(admin.user)
    form = visit(client, f"/webhooks/{message.webhook_id}/edit/")
    form.submit(name="First")
    assert "after you opened it" in form.submit(name="Second", version=None).text
    assert Webhook.objects.get().name == "First"


def test_no_webhook_page_is_open_to_a_planner(message, client):
    client.force_login(make_user("planner"))
    one = f"/webhooks/{message.webhook_id}/"
    for address in [
        "/webhooks/",
        "/webhooks/add/",
        one,
        f"{one}edit/",
        f"{one}delete/",
        f"{one}messages/{message.pk}/resend/",
    ]:
        assert client.post(address).status_code == 403


@pytest.mark.parametrize(
    ("change", "still_hears"),
    [
        ({"is_active": False}, []),
        ({"role": "planner"}, []),
        ({"plants": ["other"]}, []),
        ({"plants": ["works"]}, ["works"]),
        ({}, ["all", "works"]),
    ],
)
def test_a_webhook_hears_only_what_its_owner_may_still_see(admin, shop, receiver, change, still_hears):
    make_shop("other")
    owner = Api("admin")
    for plant in ("works", None):
        added = expect(201, owner.post("/webhooks/", {"url": receiver.url, "plant": plant}))
        expect(200, admin.patch(f"/webhooks/{added['id']}/", {"name": plant or "all"}))

    save_user(account=owner.user, username=owner.user.username, **{"role": "admin"} | change)
    make_run(shop)

    assert sorted(Delivery.objects.values_list("webhook__name", flat=True)) == still_hears


def test_whoever_switches_a_webhook_on_again_owns_it(admin, shop, receiver):
    owner = Api("admin")
    added = expect(201, owner.post("/webhooks/", {"url": receiver.url}))
    save_user(account=owner.user, username="left", role="viewer")

    expect(200, admin.patch(f"/webhooks/{added['id']}/", {"active": True}))
    save_user(account=owner.user, username="left", role="viewer", is_active=False)

    assert Webhook.objects.filter(active=True, owner=admin.user).exists()
