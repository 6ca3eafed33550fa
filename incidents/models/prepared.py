from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Organisation, Person, Site


class PreparedReport(models.Model):
    """A likely incident that an operator has written down in advance."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="prepared_reports")
    name = models.CharField(max_length=300)
    # The place is read from the site, so that a correction of the site applies here too.
    site = models.ForeignKey(Site, models.SET_NULL, null=True, related_name="+")
    # Texts for the form's inputs, where they differ from a blank form. See incidents.form.inputs.
    inputs = models.JSONField(default=dict)
    updated_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    updated_at = models.DateTimeField(default=timezone.now)
    # A removed row is kept for a while, because a browser may still hold an unsent report made from it.
    is_removed = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("incidents:prepared", args=[self.pk])

    @property
    def form_url(self) -> str:
        """The address changes with each edit, so that browsers replace their stored copy of the form."""
        return f"{reverse('incidents:new')}?prepared={self.pk}&version={int(self.updated_at.timestamp())}"
