from django.db import migrations, models

import scheduler.models.packed


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0015_released_runs")]

    operations = [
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
