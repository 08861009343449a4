from django.db import models
from django.utils import timezone

from scheduler.models.plants import Plant


class ImportAnswers(models.Model):
    """How a user matched the columns of a file with these headers, and answered the questions about it."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="import_answers")
    kind = models.CharField(max_length=20)
    headers = models.JSONField()
    choices = models.JSONField()
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-saved_at", "-id"]
        verbose_name_plural = "import answers"

    def __str__(self) -> str:
        return f"Answers for {self.kind}"
