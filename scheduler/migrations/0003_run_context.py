from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0002_shop_rules")]

    operations = [migrations.RenameField(model_name="rundata", old_name="legend", new_name="context")]
