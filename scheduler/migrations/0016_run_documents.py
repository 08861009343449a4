from django.db import migrations, models

import scheduler.models.base
import scheduler.models.packed


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0015_released_runs")]

    operations = [
        migrations.RemoveField(model_name="quote", name="question"),
        migrations.RemoveField(model_name="quote", name="tick_seconds"),
        migrations.RemoveField(model_name="rundata", name="context"),
        migrations.RemoveField(model_name="rundata", name="initial"),
        migrations.AddField(
            model_name="runproposal",
            name="lot_size",
            field=scheduler.models.base.QuantityField(blank=True, decimal_places=6, max_digits=18, null=True),
        ),
        migrations.AlterField(
            model_name="runmachine",
            name="closed_times",
            field=scheduler.models.packed.SparseListField(
                blank=True, default=list, help_text="`closed_spans` in Unix seconds.", null=True
            ),
        ),
        migrations.RemoveField(model_name="rundata", name="released_problem"),
        migrations.RemoveField(model_name="rundata", name="released_result"),
        migrations.AlterField(model_name="rundata", name="problem", field=scheduler.models.packed.PackedField()),
        migrations.AlterField(
            model_name="run", name="number", field=models.PositiveBigIntegerField(help_text="Within its plant.")
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(fields=("plant", "number"), name="run_number_unique"),
        ),
    ]
