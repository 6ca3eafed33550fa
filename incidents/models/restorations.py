from django.db import models


class Restoration(models.Model):
    """A restore from a backup. Whatever was filed between the two times is missing. See incidents.restorations."""

    backup_made_at = models.DateTimeField()
    restored_at = models.DateTimeField()
    # The serial of the last report in the backup.
    last_report = models.PositiveBigIntegerField()
    # Every mailbox continues from this position, which is above any position that was given out before.
    first_position = models.PositiveBigIntegerField()
    # An administrator can end the banner.
    is_announced = models.BooleanField(default=True)
