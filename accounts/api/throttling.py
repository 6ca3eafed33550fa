import time

from django.conf import settings
from django.core.cache import caches
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle


class PerMinuteThrottle(BaseThrottle):
    """Stops a client in a loop. Counted in each process's memory, so that it costs no database write."""

    def allow_request(self, request: Request, view: object) -> bool:
        key, counts = f"{request.user.pk}-{int(time.time() // 60)}", caches["process"]
        counts.add(key, 0, timeout=120)
        return bool(counts.incr(key) <= settings.CWA_API_RATE_LIMIT)

    def wait(self) -> float:
        return 60 - time.time() % 60
