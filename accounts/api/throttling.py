import time

from django.conf import settings
from django.core.cache import caches
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle


class PerMinuteThrottle(BaseThrottle):
    """Stops a client that is stuck in a loop.

    Each process counts requests in its own memory, so that counting needs no database write.
    """

    def allow_request(self, request: Request, view: object) -> bool:
        minute = int(time.time() // 60)
        key = f"{request.user.pk}-{minute}"
        counts = caches["process"]
        counts.add(key, 0, timeout=120)
        return bool(counts.incr(key) <= settings.CWA_API_RATE_LIMIT)

    def wait(self) -> float:
        return 60 - time.time() % 60
