from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("experiments", "0002_drafts_and_any_text"),
    ]

    operations = [
        migrations.AddField(
            model_name="trial",
            name="agent_server",
            field=models.CharField(db_default="", max_length=16),
        ),
    ]
