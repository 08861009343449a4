from django.urls import path

from dashboard.views.integration import tokens, webhooks

urlpatterns = [
    path("tokens/", tokens.tokens, name="tokens"),
    path("tokens/add/", tokens.add_token, name="token-add"),
    path("tokens/<int:pk>/revoke/", tokens.revoke, name="token-revoke"),
    path("webhooks/", webhooks.webhooks, name="webhooks"),
    path("webhooks/add/", webhooks.edit_webhook, name="webhook-add"),
    path("webhooks/<int:pk>/", webhooks.webhook, name="webhook"),
    path("webhooks/<int:pk>/edit/", webhooks.edit_webhook, name="webhook-edit"),
    path("webhooks/<int:pk>/delete/", webhooks.remove_webhook, name="webhook-delete"),
    path("webhooks/<int:pk>/messages/<uuid:message>/resend/", webhooks.resend, name="webhook-resend"),
]
