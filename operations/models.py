from django.db import models


class SignOfLife(models.Model):
    """The time at which a worker was last running. There is one row, and every worker updates it."""

    at = models.DateTimeField()
