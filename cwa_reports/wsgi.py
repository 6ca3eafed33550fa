import os
from functools import partial

from django.core.wsgi import get_wsgi_application

from cwa_reports.stack import with_room

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cwa_reports.settings")
application = partial(with_room, get_wsgi_application())
