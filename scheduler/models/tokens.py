from django.conf import settings
from django.db import models
from django.utils import timezone

from scheduler.models.base import NAME_LENGTH, check, unique
from scheduler.models.runs import Run
from scheduler.models.users import PlantLimit, Role


class Token(PlantLimit):
    """Lets a program act for a user. Only a hash of the secret is kept, so a copy of the database holds no way in."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=NAME_LENGTH)
    role = models.CharField(max_length=10, choices=Role)
    digest = models.CharField(max_length=64, unique=True, help_text="SHA-256 of the secret.")
    hint = models.CharField(max_length=4, help_text="The secret's last characters, to tell tokens apart.")
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)
    minute_start = models.DateTimeField(null=True, blank=True, help_text="When the minute of the rate limit began.")
    minute_requests = models.PositiveIntegerField(default=0)
    runs = models.ManyToManyField(Run, related_name="+", blank=True, help_text="The runs that it started.")

    class Meta:
        ordering = ["-id"]
        constraints = [check("token_role_known", role__in=Role.values)]

    def __str__(self) -> str:
        return self.name

    @property
    def state(self) -> str:
        if self.revoked_at:
            return "revoked"
        if self.expires_at and self.expires_at <= timezone.now():
            return "expired"
        return "active" if self.user.is_active else "suspended"

    def has_role(self, needed: str) -> bool:
        """A token never does more than its user, who may have been demoted since."""
        return Role(self.role).covers(needed) and self.user.has_role(needed)


class SentForm(models.Model):
    """A form that has done its work, and where that led. If it is sent again, it leads there without the work."""

    digest = models.CharField(max_length=64, primary_key=True, help_text="Of its page, address and values.")
    location = models.TextField()
    messages = models.JSONField(default=list, help_text="The level and text of each that it showed.")
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.digest


class StoredAnswer(models.Model):
    """The answer to a POST that carried an Idempotency-Key, kept to be given again."""

    token = models.ForeignKey(Token, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64, help_text="SHA-256 of the request.")
    status = models.PositiveSmallIntegerField(default=0)
    headers = models.JSONField(default=dict)
    body = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [unique("answer_key_unique", "token", "key")]

    def __str__(self) -> str:
        return self.key
