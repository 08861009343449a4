"""Reports and completed quantities from before pieces were counted keep their meaning."""

from django.db import migrations

# A finished step had made its whole lot. One with neither a machine nor a start was implied by a later step's report.
COUNT_FINISHED_STEPS = """
UPDATE scheduler_progress
SET good_quantity = quantity, end_inferred = (machine_id IS NULL AND started_at IS NULL)
WHERE state = 'done'
"""

# What was completed without a report was taken off the order before it was cut into lots. Where the lots that had
# begun leave no room for that, the rest is in those lots.
OPEN_WITH_UNREPORTED_PIECES = """
WITH lots AS (
    SELECT order_id, max(quantity) AS pieces, bool_or(closed_lot) AS closed
    FROM scheduler_progress GROUP BY order_id, lot
), reported AS (
    SELECT order_id, sum(pieces) AS begun, sum(pieces) FILTER (WHERE closed) AS finished FROM lots GROUP BY order_id
), pieces AS (
    SELECT
        orders.id,
        greatest(0, completed_quantity - coalesce(finished, 0)) AS unreported,
        greatest(0, quantity - coalesce(begun, 0)) AS room
    FROM scheduler_order AS orders LEFT JOIN reported ON order_id = orders.id
    WHERE completed_quantity > 0
)
UPDATE scheduler_order
SET opening_quantity = least(unreported, room),
    booked_quantity = CASE WHEN unreported > room THEN completed_quantity ELSE unreported END
FROM pieces
WHERE pieces.id = scheduler_order.id
"""


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0007_floor_counts")]

    operations = [
        migrations.RunSQL(COUNT_FINISHED_STEPS, migrations.RunSQL.noop),
        migrations.RunSQL(OPEN_WITH_UNREPORTED_PIECES, migrations.RunSQL.noop),
    ]
