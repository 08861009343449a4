from django.apps import AppConfig


class SolversConfig(AppConfig):
    """Registers the `solve` and `analyze` commands. The solvers themselves need no Django."""

    name = "solvers"
