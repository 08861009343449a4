from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0008_stored_reports")]

    operations = [
        migrations.AddField(
            model_name="quote",
            name="quantity_unit",
            field=models.CharField(blank=True, help_text="Empty for pieces.", max_length=20),
        ),
    ]
