"""Django's settings. Whatever an operator may change comes from the environment: see docs/operation.md."""

from datetime import timedelta
from importlib.metadata import distribution

from scheduler.api.settings import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401
from scheduler.config import environment as env
from scheduler.config.logs import logging_settings
from scheduler.runtime.database import database_url
from scheduler.runtime.home import home_folder, stored_secret_key
from solvers.problem import MAX_OPERATIONS
from solvers.search.options import MAX_WORKERS, available_cores

MEGABYTE = 1024 * 1024

# Limits

PETRISHOP_MAX_UPLOAD_BYTES = env.number("PETRISHOP_MAX_UPLOAD_BYTES", 20 * MEGABYTE)
PETRISHOP_MAX_UNPACKED_BYTES = env.number("PETRISHOP_MAX_UNPACKED_BYTES", 200 * MEGABYTE)
PETRISHOP_MAX_WORKBOOK_MEGABYTES = env.number("PETRISHOP_MAX_WORKBOOK_MEGABYTES", 1024)
PETRISHOP_MAX_WORKBOOK_SECONDS = env.number("PETRISHOP_MAX_WORKBOOK_SECONDS", 60)
PETRISHOP_MAX_ROWS = env.number("PETRISHOP_MAX_ROWS", 100_000)
PETRISHOP_MAX_OPERATIONS = env.number("PETRISHOP_MAX_OPERATIONS", MAX_OPERATIONS)
PETRISHOP_MAX_JSON_DEPTH = env.number("PETRISHOP_MAX_JSON_DEPTH", 32)
PETRISHOP_MAX_RUN_SECONDS = env.number("PETRISHOP_MAX_RUN_SECONDS", 3600)
PETRISHOP_MAX_REQUESTS_PER_MINUTE = env.number("PETRISHOP_MAX_REQUESTS_PER_MINUTE", 1200)
PETRISHOP_MAX_QUEUED_RUNS = env.number("PETRISHOP_MAX_QUEUED_RUNS", 20)
PETRISHOP_MAX_SOLVER_MEGABYTES = env.number("PETRISHOP_MAX_SOLVER_MEGABYTES", 4096)
PETRISHOP_CLIENT_TIMEOUT_SECONDS = env.number("PETRISHOP_CLIENT_TIMEOUT_SECONDS", 20)
PETRISHOP_MAX_CLOCK_DRIFT_SECONDS = env.number("PETRISHOP_MAX_CLOCK_DRIFT_SECONDS", 300)
DATA_UPLOAD_MAX_MEMORY_SIZE = PETRISHOP_MAX_UPLOAD_BYTES
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000  # A changeover matrix of 200 families is one form.

# Workers and webhooks

PETRISHOP_SOLVER_THREADS = min(env.number("PETRISHOP_SOLVER_THREADS", available_cores()), MAX_WORKERS)
PETRISHOP_WARM_UP = env.flag("PETRISHOP_WARM_UP", default=True)
PETRISHOP_WORKER_TIMEOUT_SECONDS = env.number("PETRISHOP_WORKER_TIMEOUT_SECONDS", 30)
PETRISHOP_WEBHOOK_ALLOWED_NETWORKS = env.networks("PETRISHOP_WEBHOOK_ALLOWED_NETWORKS")
PETRISHOP_WEBHOOK_TIMEOUT = env.number("PETRISHOP_WEBHOOK_TIMEOUT", 10)

# Security. The defaults suit a site behind TLS; `up` sets a plain loopback address for itself.

DEBUG = env.flag("PETRISHOP_DEBUG")
SECRET_KEY = env.text("PETRISHOP_SECRET_KEY") or stored_secret_key(home_folder())

_site = env.address("PETRISHOP_URL", "https://localhost")
_tls = _site.scheme == "https"
PETRISHOP_URL = _site.geturl()
PETRISHOP_PROXIES = env.number("PETRISHOP_PROXIES", int(_tls), minimum=0)
ALLOWED_HOSTS = [_site.netloc.removesuffix(f":{_site.port}"), "localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += env.texts("PETRISHOP_ALLOWED_HOSTS")
CSRF_TRUSTED_ORIGINS = [PETRISHOP_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _tls
SECURE_REDIRECT_EXEMPT = ["^healthz$"]
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PETRISHOP_PROXIES else None
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _tls else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _tls

AUTH_USER_MODEL = "scheduler.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "dashboard:login"
LOGIN_REDIRECT_URL = "/"

# A name is locked for one address only, so that nobody can lock a colleague out from another desk.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_LOCKOUT_TEMPLATE = "dashboard/account/locked_out.html"
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False  # Otherwise each try would start the 15 minutes again.
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_CLIENT_IP_CALLABLE = "scheduler.config.middleware.client_address"

# The application

INSTALLED_APPS = [
    "dashboard",
    "scheduler",
    "solvers",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "procrastinate.contrib.django",
    "rest_framework",
]

MIDDLEWARE = [
    "scheduler.config.middleware.log_request",
    "scheduler.config.middleware.content_security_policy",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "scheduler.config.middleware.refuse_large_uploads",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "dashboard.views.common.access.PlantsInReach",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "dashboard.views.common.once.each_form_once",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "scheduler.config.urls"
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

DATABASES = {"default": {**env.database(database_url()), "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}
PROCRASTINATE_IMPORT_PATHS = ["scheduler.api.tasks"]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Static files are served from where their packages put them, so an installation has no collecting step.
STATIC_URL = "/static/"
STATICFILES_DIRS = [("plotly", str(distribution("plotly").locate_file("plotly/package_data")))]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
USE_I18N = False
TIME_ZONE = "UTC"

LOGGING = logging_settings(
    style=env.choice("PETRISHOP_LOG_FORMAT", "json", "text"),
    level=env.choice("PETRISHOP_LOG_LEVEL", "info", "debug", "warning", "error"),
)
