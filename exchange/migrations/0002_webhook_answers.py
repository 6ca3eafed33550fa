from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("exchange", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="delivery",
            name="asked_to_wait",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="webhook",
            name="off_reason",
            field=models.CharField(
                blank=True,
                choices=[
                    ("gone", "It answered 410, which asks for no more messages."),
                    ("maker_lost_right", "The person who added it may no longer keep your webhooks."),
                ],
                editable=False,
                max_length=20,
            ),
        ),
    ]
