import pytest

from tests.escalation.support import Gateway


@pytest.fixture
def gateway(settings):
    with Gateway() as server:
        settings.CWA_SMS_URL = server.url
        yield server
