from django.db import models


class SignOfLife(models.Model):
    """One row, which every worker keeps fresh."""

    at = models.DateTimeField()
