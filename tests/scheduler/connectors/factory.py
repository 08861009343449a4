"""Tryton as its users work with it, through its client: a small factory, and the life of a production."""

import shutil
import socket
import sqlite3
import subprocess
import xmlrpc.client
from contextlib import closing
from datetime import date, timedelta
from decimal import Decimal

import proteus.config
from proteus import Model

from scheduler.connectors.tryton.session import Login
from scheduler.runtime.parent import end_with_parent
from tests.processes import free_port, wait_until
from tests.scheduler.connectors import tryton_server
from tests.scheduler.connectors.tryton_server import DATABASE, PASSWORD

USER = "petrishop"
PROMISE = date.today() + timedelta(days=30)  # noqa: DTZ011


class Server:
    def __init__(self, folder):
        self.folder = folder
        self.database = shutil.copy(tryton_server.install(), folder)
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/{DATABASE}"

    def __enter__(self):
        settings = tryton_server.environment(self.folder) | {"TRYTOND_WEB__LISTEN": f"127.0.0.1:{self.port}"}
        self.process = subprocess.Popen([tryton_server.PROGRAMS / "trytond"], env=settings, preexec_fn=end_with_parent)
        wait_until(lambda: self._is_listening() or self.process.poll() is not None)
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()

    def _is_listening(self):
        with socket.socket() as line:
            return line.connect_ex(("127.0.0.1", self.port)) == 0

    def admin(self):
        return Login(self.url, "admin", PASSWORD).session()

    def remember(self):
        _copy(self.database, self.folder / "remembered")

    def forget_changes(self):
        _copy(self.folder / "remembered", self.database)


def _copy(source, target):
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)


class Factory:
    """A Bracket is cut on the Saw, and then milled on Mill A or Mill B. All three stand in the Hall."""

    def __init__(self, session):
        self.session = session
        transport = xmlrpc.client.Transport(
            use_builtin_types=True, headers=[("Authorization", f"Session {session.proof}")]
        )
        self.config = proteus.config.set_xmlrpc(session.address, transport=transport)

    def model(self, name):
        return Model.get(name, config=self.config)

    def add(self, model, /, **values):
        record = self.model(model)()
        for name, value in values.items():
            if isinstance(value, list):
                getattr(record, name).extend(value)
            else:
                setattr(record, name, value)
        record.save()
        return record

    def named(self, model, name):
        [record] = self.model(model).find([("name", "=", name)])
        return record

    def change(self, model, name, /, **values):
        self.session.call(model, "write", [self.named(model, name).id], values)

    def found_company(self):
        currency = self.add("currency.currency", name="Euro", code="EUR", symbol="€")
        company = self.add("company.company", party=self.add("party.party", name="Acme"), currency=currency)
        works_for = {"companies": [("add", [company.id])], "company": company.id}
        self.session.call("res.user", "write", [self.session.user_id], works_for)
        group = self.named("res.group", "Production")
        user = {"name": "Petrishop", "login": USER, "password": PASSWORD, "groups": [("add", [group.id])]}
        self.session.call("res.user", "create", [user | works_for])

    def furnish(self):
        self.add("production.work.center", name="Hall")
        for category, operation in [("Saws", "Cut"), ("Mills", "Mill")]:
            category = self.add("production.work.center.category", name=category)
            self.add("production.routing.operation", name=operation, work_center_category=category)
        for name, category in [("Saw", "Saws"), ("Mill A", "Mills"), ("Mill B", "Mills")]:
            self.work_centre(name, category)
        self.product("Bracket", "Unit", "Cut", "Mill")

    def work_centre(self, name, category):
        category = self.named("production.work.center.category", category)
        hall = self.named("production.work.center", "Hall")
        return self.add("production.work.center", name=name, parent=hall, category=category)

    def goods(self, name, unit="Unit"):
        unit = self.named("product.uom", unit)
        template = self.add(
            "product.template", name=name, default_uom=unit, type="goods", producible=True, list_price=Decimal(1)
        )
        [product] = template.products or [self.add("product.product", template=template)]
        return product

    def bill(self, name, unit="Unit", **inputs):
        bom = self.model("production.bom")(name=name)
        bom.outputs.new(product=self.goods(name, unit), quantity=1)
        for part, quantity in inputs.items():
            bom.inputs.new(product=self.named("product.product", part), quantity=quantity)
        bom.save()
        return bom

    def from_supplier(self, name, quantity, day=None):
        """A move as a purchase makes it. Its button `do` receives it."""
        places = {"from_location": "Supplier", "to_location": "Storage Zone"}
        places = {side: self.named("stock.location", place) for side, place in places.items()}
        price = {"unit_price": Decimal(1), "currency": self.named("currency.currency", "Euro")}
        product = self.named("product.product", name)
        return self.add("stock.move", product=product, quantity=quantity, planned_date=day, **places, **price)

    def product(self, name, unit, *operations, **inputs):
        """With a bill of materials and a routing of the same name."""
        bom = self.bill(name, unit, **inputs)
        routing = self.add("production.routing", name=name, boms=[bom])
        for place, operation in enumerate(operations, start=1):
            operation = self.named("production.routing.operation", operation)
            self.add("production.routing.step", routing=routing, operation=operation, sequence=10 * place)

    def production(self, *buttons, product="Bracket", quantity=10, **more):
        values = {
            "planned_date": PROMISE,
            "product": self.named("product.product", product),
            "bom": self.named("production.bom", product),
            "routing": more.pop("routing") if "routing" in more else self.named("production.routing", product),
            "work_center": self.named("production.work.center", "Hall"),
            "quantity": quantity,
        }
        production = self.add("production", **values | more)
        for button in buttons:
            production.click(button)
        return production

    def running_production(self, **values):
        return self.production("wait", "assign_try", "run", **values)

    def change_work_centre(self, work, name):
        work.work_center = self.named("production.work.center", name)
        work.save()

    def notes(self, production):
        return [note.message for note in self.model("ir.note").find([("resource", "=", f"production,{production.id}")])]
