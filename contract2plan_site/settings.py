"""Django's settings, all derived from the environment. docs/deployment.md lists the variables."""

import hashlib
from datetime import timedelta
from pathlib import Path

import django_stubs_ext
from csp.constants import NONE, SELF

from contract2plan_site import backing
from contract2plan_site.config import load_config
from contract2plan_site.datadir import DataDir
from contract2plan_site.logs import logging_settings

django_stubs_ext.monkeypatch()  # lets annotations such as ModelForm[User] run

_config = load_config()
_data = DataDir(_config.data_dir)
_package = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
_assets = _package if (_package / "templates").is_dir() else _package.parent

# The app

INSTALLED_APPS = [
    "contract2plan_site",
    "review",
    "planning",
    "contracts",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "csp",
    "django_htmx",
    "pgtrigger",
]
MIDDLEWARE = [
    "contract2plan_site.health.answer_probes",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "contract2plan_site.logs.log_requests",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "contract2plan_site.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "review.context.navigation",
            ]
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True  # nothing to collect, so an installation is never written to
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "UTC"
USE_I18N = False
DATA_UPLOAD_MAX_NUMBER_FILES = 1000

PLAN_TIME_LIMIT = _config.time_limit
JOB_LEASE_SECONDS = _config.lease_seconds
SIGNING_KEY_FILE = _config.signing_key_file or _data.signing_key
PUBLIC_URL = str(_config.url).rstrip("/") if _config.url else ""

# Services

DATABASES = {"default": backing.database(_config, _data)}
REDIS_URL = backing.redis_url(_config, _data)
RQ_QUEUES = {name: {"URL": REDIS_URL} for name in ("read", "solve", "what_if")}
MEDIA_ROOT = (_config.files_dir or _data.files).resolve()
STORAGES = {
    "default": backing.file_storage(_config),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
MAIL_ENABLED = _config.mail_url is not None
DEFAULT_FROM_EMAIL = _config.mail_from
globals().update(backing.mail(_config))
LOGGING = logging_settings(
    style=_config.log_format or ("json" if PUBLIC_URL else "text"),
    level=(_config.log_level or ("info" if PUBLIC_URL else "warning")).upper(),
)

# Security. An https address turns on everything that needs TLS.

SECRET_KEY = _config.secret_key or _data.secret("secret-key")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if _config.url:
    ALLOWED_HOSTS.append(str(_config.url.host))
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
else:
    # Cookies ignore ports, so two installations on one machine need different names.
    _suffix = hashlib.sha256(SECRET_KEY.encode()).hexdigest()[:8]
    SESSION_COOKIE_NAME = f"sessionid_{_suffix}"
if PUBLIC_URL.startswith("https:"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [NONE],
        "script-src": [SELF],
        "style-src": [SELF],
        "img-src": [SELF, "data:"],
        "font-src": [SELF],
        "connect-src": [SELF],
        "form-action": [SELF],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
    }
}

# Sign-in

AUTH_USER_MODEL = "review.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
_validators = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_validators}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": f"{_validators}.CommonPasswordValidator"},
    {"NAME": f"{_validators}.NumericPasswordValidator"},
    {"NAME": f"{_validators}.UserAttributeSimilarityValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "/"
SESSION_COOKIE_AGE = 12 * 3600
PASSWORD_RESET_TIMEOUT = 3600

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = ["username"]  # behind a proxy, everybody shares one address
SILENCED_SYSTEM_CHECKS = ["axes.W006"]  # which is what this check would have us use
AXES_LOCKOUT_TEMPLATE = "registration/locked_out.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True  # the audit trail has each sign-in
AXES_WHITELIST_CALLABLE = "contract2plan_site.signin.lockout.is_single_sign_on"

OIDC_ISSUER = str(_config.oidc_issuer or "")
OIDC_RP_CLIENT_ID = _config.oidc_client_id
OIDC_RP_CLIENT_SECRET = _config.oidc_client_secret
OIDC_RP_SCOPES = _config.oidc_scopes
OIDC_RP_SIGN_ALGO = "RS256"
OIDC_USE_PKCE = True
OIDC_TIMEOUT = 10
OIDC_GROUPS_CLAIM = _config.oidc_groups_claim
OIDC_ROLES = _config.oidc_roles
if OIDC_ISSUER:
    AUTHENTICATION_BACKENDS.append("contract2plan_site.signin.oidc.SingleSignOnBackend")
