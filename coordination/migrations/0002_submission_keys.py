from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("coordination", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="message",
            name="submission",
            field=models.CharField(blank=True, max_length=32),
        ),
        migrations.AddField(
            model_name="note",
            name="submission",
            field=models.CharField(blank=True, max_length=32),
        ),
    ]
