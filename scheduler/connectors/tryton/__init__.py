"""Tryton 8.2 with its module `production_work`."""

from collections.abc import Collection

from scheduler.connectors.erp import PlannedProduction, Shop
from scheduler.connectors.journal import Journal
from scheduler.connectors.tryton import reading, writing
from scheduler.connectors.tryton.session import Login


class Tryton:
    name = "Tryton"

    def __init__(self, login: Login, warehouse: str | None = None) -> None:
        self.login = login
        self.warehouse = warehouse

    def read_shop(self, unfinished: Collection[str], journal: Journal) -> Shop:
        with self.login.session() as session:
            return reading.read_shop(session, self.warehouse, unfinished, journal)

    def write_plan(self, plans: list[PlannedProduction], journal: Journal) -> None:
        with self.login.session() as session:
            writing.write_plan(session, plans, journal)
