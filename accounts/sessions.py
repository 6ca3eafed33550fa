import logging

from django.contrib.sessions.backends import db
from django.contrib.sessions.backends.base import UpdateError
from django.db import OperationalError

from accounts.full_disk import is_disk_full

logger = logging.getLogger(__name__)


class SessionStore(db.SessionStore):
    """Separates database errors from sign-outs.

    Django treats any failure to save a session as a sign-out in another tab, and answers 400.
    """

    _is_new = False

    def save(self, must_create: bool = False) -> None:
        self._is_new = self._is_new or must_create
        try:
            super().save(must_create)
        except UpdateError as error:
            cause = error.__context__
            if not isinstance(cause, OperationalError):
                raise
            if self._is_new or not is_disk_full(cause):
                raise OperationalError(*cause.args) from error
            # The person is already signed in and the response is ready, so they can continue to read.
            logger.warning("The disk is full. A sign-in could not be renewed.")
