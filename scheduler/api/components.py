"""Turning the pydantic models that services validate with into components of the OpenAPI schema."""

import re
from decimal import Decimal
from typing import Any

from drf_spectacular.plumbing import ComponentRegistry, ResolvedComponent
from pydantic import BaseModel
from pydantic.json_schema import CoreModeRef, CoreRef, DefsRef, GenerateJsonSchema, JsonSchemaValue

from scheduler.api.examples import EXAMPLES

REFERENCE = "#/components/schemas/{model}"
# Answers give every field, apart from these: their optional keys are left out, as in a problem file.
SPARSE = ("ProblemDetails", "Message", "Need")


class WireSchema(GenerateJsonSchema):
    """Values as they travel in JSON."""

    def get_defs_ref(self, core_mode_ref: CoreModeRef) -> DefsRef:
        """A problem file has its own Order, Machine and so on, which count in ticks."""
        reference, mode = core_mode_ref
        renamed = re.sub(r"^solvers\.model\.parts\.\w+\.", r"\g<0>Problem", reference)
        return super().get_defs_ref((CoreRef(renamed), mode))

    def normalize_name(self, name: str) -> str:
        return super().normalize_name(name).removesuffix("Row").removesuffix("Resource")

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def decimal_schema(self, schema: Any) -> JsonSchemaValue:
        limits = {"minimum": schema.get("ge"), "maximum": schema.get("le"), "exclusiveMinimum": schema.get("gt")}
        limits["exclusiveMaximum"] = schema.get("lt")
        return {"type": "number", **{name: int(limit) for name, limit in limits.items() if limit is not None}}

    def time_schema(self, schema: Any) -> JsonSchemaValue:
        return {"type": "string", "pattern": r"^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$"}

    def encode_default(self, dft: Any) -> Any:
        if isinstance(dft, Decimal):
            return int(dft) if dft == int(dft) else float(dft)
        return super().encode_default(dft)

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        return value


def json_schema(model: type[BaseModel], *, ref_template: str = REFERENCE) -> dict[str, Any]:
    return model.model_json_schema(ref_template=ref_template, schema_generator=WireSchema)


def request_component(registry: ComponentRegistry, model: type[BaseModel], *, required: set[str] | None = None) -> Any:
    """A reference to the model as a body. With `required`, only those fields must be given."""
    schema = json_schema(model, ref_template=REFERENCE + "Input")
    for name, nested in schema.pop("$defs", {}).items():
        _register(registry, f"{name}Input", nested)
    if required is None:
        return _register(registry, f"{_name(model)}Input", schema)
    # A default would tell generated clients to send it, and so overwrite what is stored.
    properties = {name: _without(field, "default") for name, field in schema["properties"].items()}
    partial = {**_without(schema, "required"), "properties": properties}
    partial |= {"required": sorted(required)} if required else {}
    return _register(registry, _name(model) + ("Upsert" if required else "Change"), partial)


def response_component(registry: ComponentRegistry, model: type[BaseModel]) -> Any:
    """A reference to the model as an answer, to which later releases may add fields."""
    schema = json_schema(model)
    complete = _name(model) not in SPARSE and not model.__module__.startswith("solvers.")
    for name, part in [*schema.pop("$defs", {}).items(), (_name(model), schema)]:
        part.pop("additionalProperties", None)
        if complete and name not in SPARSE and "properties" in part:
            part["required"] = list(part["properties"])
        reference = _register(registry, name, part)
    return reference


def _name(model: type[BaseModel]) -> str:
    return WireSchema().normalize_name(model.__name__)


def _without(schema: dict[str, Any], key: str) -> dict[str, Any]:
    return {name: value for name, value in schema.items() if name != key}


def _register(registry: ComponentRegistry, name: str, schema: dict[str, Any]) -> Any:
    schema = _without(schema, "title") | ({"examples": [EXAMPLES[name]]} if name in EXAMPLES else {})
    component = ResolvedComponent(name, ResolvedComponent.SCHEMA, schema, object=name)
    registry.register_on_missing(component)
    if registry[component].schema != schema:
        raise ValueError(f"Two different models are both called {name}.")
    return component.ref
