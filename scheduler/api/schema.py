"""What the OpenAPI schema says of every route."""

from drf_spectacular.openapi import AutoSchema


class Schema(AutoSchema):
    pass
