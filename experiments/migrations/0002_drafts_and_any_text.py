import django.db.models.deletion
from django.db import migrations, models

import experiments.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("experiments", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="participant",
            name="follows",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="trial",
            name="fallbacks",
            field=models.PositiveIntegerField(db_default=0),
        ),
        migrations.AlterField(
            model_name="draft",
            name="title",
            field=experiments.models.fields.LabelField(max_length=200),
        ),
        migrations.AlterField(
            model_name="job",
            name="error",
            field=experiments.models.fields.MessageField(blank=True),
        ),
        migrations.AlterField(
            model_name="job",
            name="title",
            field=experiments.models.fields.LabelField(max_length=300),
        ),
        migrations.AlterField(
            model_name="session",
            name="title",
            field=experiments.models.fields.LabelField(max_length=200),
        ),
        migrations.CreateModel(
            name="FormDraft",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("stage", models.CharField(max_length=100)),
                ("body", models.TextField()),
                (
                    "participant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="drafts",
                        to="experiments.participant",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("participant", "stage"), name="one_draft")
                ],
            },
        ),
    ]
