"""Hands a message to the mail server."""

import smtplib
import socket
from contextlib import suppress
from typing import Any

from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.utils.translation import gettext as _

from exchange.delivery.attempts import NotDelivered

# Commands before DATA get a short limit. Giving up there cannot send a message twice, and the officer should
# soon learn that a server hangs.
COMMAND_SECONDS = 60
# RFC 5321, section 4.5.3.2. Giving up sooner on a server that then accepts the message would send it twice.
DATA_SECONDS = 600
GOODBYE_SECONDS = 2
AUTHENTICATION_REQUIRED = 530


class _SmtpWithTimeouts(smtplib.SMTP):
    """Sets a time-out for each step, because EMAIL_TIMEOUT limits only the time to connect."""

    def _get_socket(self, *args: Any) -> socket.socket:
        sock: socket.socket = super()._get_socket(*args)  # type: ignore[misc]
        sock.settimeout(COMMAND_SECONDS)
        return sock

    def data(self, msg: Any) -> tuple[int, bytes]:
        if self.sock:
            self.sock.settimeout(DATA_SECONDS)
        return super().data(msg)

    def quit(self) -> tuple[int, bytes]:
        """Ignores errors and waits only briefly, because the outcome of the delivery is already known."""
        with suppress(OSError):
            if self.sock:
                self.sock.settimeout(GOODBYE_SECONDS)
            super().quit()
        self.close()
        return 221, b""


class _SmtpSslWithTimeouts(_SmtpWithTimeouts, smtplib.SMTP_SSL):
    pass


class _Backend(EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _SmtpSslWithTimeouts if self.use_ssl else _SmtpWithTimeouts


def transmit(message: EmailMessage) -> None:
    try:
        _Backend().send_messages([message])
    except smtplib.SMTPRecipientsRefused as error:
        raise _refusal(*next(iter(error.recipients.values()))) from None
    except (smtplib.SMTPSenderRefused, smtplib.SMTPDataError) as error:
        raise _refusal(error.smtp_code, error.smtp_error) from None
    # A refused connection or password is about the set-up, not this message, so it is tried again.
    except OSError as error:
        raise NotDelivered(f"{type(error).__name__}: {error}") from None


def _refusal(code: int, words: bytes | str) -> NotDelivered:
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    message = _("The mail server answered: %(code)s %(text)s") % {"code": code, "text": text}
    return NotDelivered(message, is_final=500 <= code < 600 and code != AUTHENTICATION_REQUIRED)
