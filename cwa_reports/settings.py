from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from cwa_reports import environment
from cwa_reports.last_address import last_address

django_stubs_ext.monkeypatch()

CWA_DEMO = environment.flag("CWA_DEMO", default=False)
CWA_DATA_DIR = environment.data_folder(demo=CWA_DEMO)
CWA_BASE_URL = environment.web_address("CWA_BASE_URL").rstrip("/")
CWA_MAP_TILES = environment.web_address("CWA_MAP_TILES")
CWA_MAP_CREDIT = environment.variable("CWA_MAP_CREDIT")
CWA_RESOURCE_DIR = environment.resource_folder()
CWA_DETAILED_REPORT_FROM = environment.one_of("CWA_DETAILED_REPORT_FROM", "initial_report", "occurrence")
CWA_ACKNOWLEDGE_MINUTES = environment.number("CWA_ACKNOWLEDGE_MINUTES", default=15)
CWA_RETENTION_DAYS = environment.retention_days()
CWA_API_RATE_LIMIT = environment.number("CWA_API_RATE_LIMIT", default=12_000)
CWA_WEBHOOK_NETWORKS = environment.networks("CWA_WEBHOOK_NETWORKS")
CWA_METRICS_TOKEN = environment.variable("CWA_METRICS_TOKEN")
CWA_LOG_REQUESTS = environment.flag("CWA_LOG_REQUESTS", default=False)
CWA_REQUEST_LIMIT = 5 * 1024 * 1024
# `serve` tells its processes where it listens.
CWA_ADDRESS = CWA_BASE_URL or environment.variable("CWA_SERVED_AT") or last_address(CWA_DATA_DIR)

SECRET_KEY = environment.variable("CWA_SECRET_KEY") or environment.stored_secret(CWA_DATA_DIR / "secret-key")
_is_private = not CWA_BASE_URL and environment.is_loopback(environment.variable("CWA_SERVED_AT"))
DEBUG = environment.flag("CWA_DEBUG", default=False)
if DEBUG and not (CWA_DEMO and _is_private):
    # A debug page shows the content of reports to whoever caused the error.
    raise ImproperlyConfigured("CWA_DEBUG works only for the demo on loopback. Use scripts/develop.")
ROOT_URLCONF = "cwa_reports.urls"
WSGI_APPLICATION = "cwa_reports.wsgi.application"

INSTALLED_APPS = [
    "cwa_reports",
    "vocabularies",
    "accounts",
    "incidents",
    "exchange",
    "coordination",
    "situations",
    "dependencies",
    "duties",
    "exercises",
    "administration",
    "operations",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_tasks_db",
    "drf_spectacular_sidecar",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]

MIDDLEWARE = [
    "cwa_reports.request_ids.identify_requests",
    "cwa_reports.addresses.let_probes_use_any_host",
    "cwa_reports.addresses.never_redirect_writes",
    "django.middleware.security.SecurityMiddleware",
    "cwa_reports.middleware.CompressText",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "cwa_reports.middleware.keep_out_of_caches",
    "cwa_reports.middleware.read_chunked_requests",
    "cwa_reports.middleware.refuse_large_requests",
    "cwa_reports.middleware.refuse_cut_requests",
    "cwa_reports.middleware.set_only_new_cookies",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "accounts.middleware.use_chosen_language",
    "accounts.middleware.end_idle_sign_ins",
    "accounts.rescue.SignInRequiredMiddleware",
    "accounts.second_factor.SecondFactorMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "accounts.middleware.use_organisation_time_zone",
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [CWA_RESOURCE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "cwa_reports.context.installation",
            ],
        },
    }
]

# Storage. The demo never touches a real database.
DATABASES = {
    "default": environment.database("" if CWA_DEMO else environment.variable("DATABASE_URL"), CWA_DATA_DIR)
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# In the database, so that sign-in throttling holds across processes.
CACHES = {
    "default": {
        "BACKEND": "cwa_reports.cache.DatabaseCache",
        "LOCATION": "cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    },
    "process": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    },
    # Drawn lists, filter panels and statistics. They are large, and an expired entry stays until it is pushed out.
    "views": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "LOCATION": "views",
        "OPTIONS": {"MAX_ENTRIES": 200},
    },
    "rows": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "LOCATION": "rows",
        "OPTIONS": {"MAX_ENTRIES": 5000},
    },
}
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
DATA_UPLOAD_MAX_MEMORY_SIZE = CWA_REQUEST_LIMIT

# Static files are served from their own folders. Their address changes with their content, so browsers keep them.
# Leaflet is not an installed app because that would need GDAL.
_static_folders = [CWA_RESOURCE_DIR / "static", environment.package_folder("leaflet") / "static"]
STATICFILES_DIRS = _static_folders
STATIC_URL = f"/static/{environment.fingerprint(_static_folders)}/"
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0 if DEBUG else 365 * 24 * 3600

LANGUAGES = [("en", "English"), ("de", "Deutsch"), ("es", "Español"), ("fr", "Français"), ("el", "Ελληνικά")]
LANGUAGE_CODE = environment.one_of("CWA_LANGUAGE", *dict(LANGUAGES))
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [CWA_RESOURCE_DIR / "locale"]
TIME_ZONE = "UTC"

# Sign-in
AUTH_USER_MODEL = "accounts.Person"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "accounts.sign_in.AccountAdapter"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_FORMS = {"login": "accounts.sign_in.SignInForm"}
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
# This also holds after a passkey or single sign-on, which allauth's own setting does not cover.
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
SESSION_ENGINE = "accounts.sessions"
CWA_IDLE_MINUTES = max(environment.number("CWA_IDLE_MINUTES", default=60), 1)
CWA_WATCH_HOURS = environment.number("CWA_WATCH_HOURS", default=12)

CWA_REQUIRE_MFA = environment.flag("CWA_REQUIRE_MFA", default=not _is_private)
# A demo that other machines can reach keeps its password.
CWA_DEMO_SIGN_IN = CWA_DEMO and _is_private
MFA_ADAPTER = "accounts.second_factor.SecondFactorAdapter"
# An administrator has entered each address, so it needs no further check.
MFA_ALLOW_UNVERIFIED_EMAIL = True
MFA_PASSKEY_LOGIN_ENABLED = True
MFA_SUPPORTED_TYPES = ["totp", "webauthn", "recovery_codes"]
MFA_TOTP_TOLERANCE = 1
MFA_WEBAUTHN_ALLOW_INSECURE_ORIGIN = urlsplit(CWA_ADDRESS).scheme == "http"

_provider = environment.identity_provider()
CWA_OIDC_ORIGINS = [environment.origin(app["settings"]["server_url"]) for app in _provider]
CWA_OIDC_TRUST_EMAIL = environment.flag("CWA_OIDC_TRUST_EMAIL", default=False)
CWA_OIDC_CA_FILE = environment.readable_file("CWA_OIDC_CA_FILE")
SOCIALACCOUNT_ADAPTER = "accounts.single_sign_on.InvitedPeopleOnly"
SOCIALACCOUNT_PROVIDERS = {
    "openid_connect": {
        "APPS": _provider,
        "OAUTH_PKCE_ENABLED": True,
        "provider_class": "accounts.identity_provider.IdentityProvider",
    }
}
SOCIALACCOUNT_QUERY_EMAIL = True

# Messages may name an incident, so they stay on the server.
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
if CWA_DEMO:
    # Cookies ignore the port: without this, the demo would sign people out of a real server on the same host.
    SESSION_COOKIE_NAME = "demo_sessionid"

# Security
ALLOWED_HOSTS = ["*"]
CSRF_FAILURE_VIEW = "cwa_reports.error_pages.stale_form"
CSRF_TRUSTED_ORIGINS = [environment.origin(CWA_BASE_URL)] if CWA_BASE_URL else []
if CWA_BASE_URL.startswith("https://"):
    ALLOWED_HOSTS = [urlsplit(CWA_BASE_URL).hostname or "", "127.0.0.1", "localhost"]
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_PRELOAD = environment.flag("CWA_HSTS_PRELOAD", default=False)
    # Browsers' preload lists take only a domain that includes its subdomains.
    SECURE_HSTS_INCLUDE_SUBDOMAINS = environment.flag("CWA_HSTS_SUBDOMAINS", default=SECURE_HSTS_PRELOAD)
    # Those two settings also affect other people's hosts, so Django need not warn when they are off.
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]
    SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$", "^metrics$"]
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    # Otherwise every visitor has the proxy's address, and one person's failed sign-ins throttle all.
    ALLAUTH_TRUSTED_PROXY_COUNT = 1
_tile_hosts = [environment.origin(CWA_MAP_TILES).replace("{s}", "*")] if CWA_MAP_TILES else []
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:", "blob:", *_tile_hosts],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "object-src": [NONE],
    }
}

# Email
CWA_EMAIL_IS_SET_UP = bool(environment.variable("EMAIL_URL")) and not CWA_DEMO
EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = (
    environment.variable("CWA_EMAIL_FROM") or f"cwa-reports@{urlsplit(CWA_BASE_URL).hostname or 'localhost'}"
)
if CWA_EMAIL_IS_SET_UP:
    globals().update(environment.email(environment.variable("EMAIL_URL")))

CWA_SMS_URL = "" if CWA_DEMO else environment.sms_url()
CWA_SMS_PER_HOUR = environment.number("CWA_SMS_PER_HOUR", default=100)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["accounts.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["vocabularies.api.conventions.BoundedJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "vocabularies.api.conventions.IgnoreAcceptHeader",
    "DEFAULT_THROTTLE_CLASSES": ["accounts.api.throttling.PerMinuteThrottle"],
    "DEFAULT_METADATA_CLASS": None,
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "cwa_reports.logs.DiscreetFormatter",
            "format": "{asctime} {levelname} [{request_id}] {name}: {message}",
            "style": "{",
        }
    },
    "handlers": {
        "console": {"class": "logging.StreamHandler", "formatter": "plain"},
        "nowhere": {"class": "logging.NullHandler"},
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "cwa_reports.requests": {"level": "INFO" if CWA_LOG_REQUESTS else "WARNING"},
        # Its log quotes an exception's message. The worker logs the same failure without it.
        "django.dispatch": {"level": "CRITICAL"},
        # These quote the SMS gateway's address.
        "apprise": {"handlers": ["nowhere"], "propagate": False},
        "urllib3": {"handlers": ["nowhere"], "propagate": False},
        "pypdf": {"level": "CRITICAL"},
        "fontTools": {"level": "ERROR"},
        # Its warnings quote the text of the report.
        "weasyprint": {"level": "ERROR"},
    },
}
