"""Django's settings. The environment chooses between the embedded defaults and production."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

import experiments
from auction_core.errors import InputError
from bidboard.data_folder import DATABASE, data_folder, secret_key
from bidboard.drives import is_on_network_drive

_PACKAGE = Path(__file__).resolve().parent
# In a wheel the templates and examples are inside the package. In a checkout they are at the top.
_SHIPPED = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parents[1]
BIDBOARD_EXAMPLES = _SHIPPED / "examples"
BIDBOARD_DATA = data_folder()
BIDBOARD_URL = os.environ.get("BIDBOARD_URL", "").rstrip("/")
BIDBOARD_DEMO = os.environ.get("BIDBOARD_DEMO") == "1"

SECRET_KEY = os.environ.get("SECRET_KEY") or secret_key()
DEBUG = False
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += os.environ.get("BIDBOARD_HOSTS", "").replace(",", " ").split()
if BIDBOARD_URL:
    if not BIDBOARD_URL.startswith(("http://", "https://")):
        raise InputError(f"BIDBOARD_URL is {BIDBOARD_URL}. Begin it with http:// or https://.")
    ALLOWED_HOSTS.append(urlsplit(BIDBOARD_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [BIDBOARD_URL]
if BIDBOARD_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(BIDBOARD_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = 30 * 86_400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# The write-ahead log needs memory that processes share, which a network drive cannot give them.
BIDBOARD_ON_NETWORK_DRIVE = not os.environ.get("DATABASE_URL") and is_on_network_drive(
    BIDBOARD_DATA
)
_JOURNAL = "DELETE" if BIDBOARD_ON_NETWORK_DRIVE else "WAL"
DATABASES: dict[str, Any] = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": BIDBOARD_DATA / DATABASE,
        "OPTIONS": {
            "init_command": f"PRAGMA journal_mode={_JOURNAL}; "
            # An acknowledged move outlives a power cut, not only a killed process. On macOS that
            # also needs fullfsync. With the write-ahead log, EXTRA is the same as FULL.
            "PRAGMA synchronous=EXTRA; PRAGMA fullfsync=ON; "
            # So that erased text is overwritten, and not merely unlisted.
            "PRAGMA secure_delete=ON;",
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
        },
    }
}
if os.environ.get("DATABASE_URL"):
    if not os.environ["DATABASE_URL"].startswith(("postgres://", "postgresql://")):
        raise InputError("DATABASE_URL must begin with postgres://. Unset it to use SQLite.")
    DATABASES["default"] = dj_database_url.config()

REDIS_URL = os.environ.get("REDIS_URL")
CHANNEL_LAYERS: dict[str, Any] = {"default": {"BACKEND": "channels.layers.InMemoryChannelLayer"}}
if REDIS_URL:
    # The other Redis layer closes idle sockets, and drops messages without an error.
    CHANNEL_LAYERS["default"] = {
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {"hosts": [REDIS_URL]},
    }

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "experiments",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "servestatic.middleware.ServeStaticMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "bidboard.middleware.ContentSecurityPolicy",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "bidboard.admission.WaitWhenFull",
]
MESSAGE_STORAGE = "django.contrib.messages.storage.cookie.CookieStorage"
ROOT_URLCONF = "bidboard.urls"
ASGI_APPLICATION = "bidboard.asgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_SHIPPED / "templates"],
        "OPTIONS": {
            "context_processors": [
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "console"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword")
]

STATIC_URL = "/static/"
SERVESTATIC_USE_FINDERS = True
SERVESTATIC_MAX_AGE = 0

USE_TZ = True
TIME_ZONE = "UTC"
LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("de", "Deutsch")]
LOCALE_PATHS = [Path(experiments.__file__).with_name("locale")]

# This is enough for a form with 200 long survey answers, or with a study file from the editor.
DATA_UPLOAD_MAX_MEMORY_SIZE = 16_000_000

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "discreet": {
            "class": "bidboard.logs.DiscreetFormatter",
            "format": "%(asctime)s %(levelname)s %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    # Django's warnings are about visitors' mistakes, such as a mistyped link.
    "loggers": {"django": {"handlers": [], "level": "ERROR"}},
}
