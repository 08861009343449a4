"""What the workers do for the API."""

from procrastinate import RetryStrategy
from procrastinate.contrib.django import app

from scheduler.services.access import idempotency
from scheduler.services.webhooks import deliveries


# A receiver's failures are retried by the delivery itself. This retry is for ours, such as a database restart.
@app.task(name=deliveries.TASK, retry=RetryStrategy(max_attempts=10, linear_wait=5))
def deliver_webhook(delivery_id: str, turn: int) -> None:
    deliveries.attempt_delivery(delivery_id=delivery_id, turn=turn)


@app.periodic(cron="17 * * * *")
@app.task(name="forget_old_messages", queueing_lock="forget_old_messages")
def forget_old_messages(timestamp: int) -> None:
    idempotency.forget_old_answers()
    deliveries.forget_old_deliveries()
