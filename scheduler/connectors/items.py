"""Products that something is made from become items. Their lead time and order multiple are the planner's."""

from scheduler.connectors.erp import Components, Product, Shop
from scheduler.connectors.journal import Journal
from scheduler.connectors.links import Link, by_key, clean, find_links
from scheduler.connectors.petrishop import SIDE, ApiRefusal, Petrishop, Row, path_of


class Items:
    def __init__(self, petrishop: Petrishop, journal: Journal, erp_name: str) -> None:
        self.petrishop = petrishop
        self.journal = journal
        self.erp_name = erp_name
        self.by_product: dict[str, Row] = {}
        self.maker: dict[str, str] = {}  # By product, the routing whose job type makes its item.

    def sync(self, shop: Shop, job_types: dict[str, Link], job_type_codes: set[str]) -> None:
        """The job type with an item's code makes it. So an item takes the code of its maker, and of no other."""
        stored = self.petrishop.rows("items/")
        wanted = {product.key for product in shop.products}
        self.maker = {each.product: each.key for each in reversed(shop.routings) if each.product in wanted}
        made = {product: job_types[routing].code for product, routing in self.maker.items()}
        bought = {product.key: product.code for product in shop.products if product.key not in made}
        links = find_links(made, stored, self.erp_name)
        links |= find_links(bought, stored, self.erp_name, reserved=job_type_codes)

        self.by_product = by_key(stored, self.erp_name)
        news = {}
        for product in shop.products:
            link = links[product.key]
            row = {"code": made.get(product.key, link.code), "name": clean(product.name), "erp_id": link.erp_id}
            if link.stored:
                self._update(product, link.stored, row)
            else:
                news[link.code] = (
                    product,
                    row | {"code": link.code, "unit": product.unit, "stock": max(0, product.stock)},
                )
        for row, refusal in self.petrishop.post_rows("items/bulk/", [row for _, row in news.values()]):
            if refusal:
                self.journal.notice(f"Item {row['code']} was refused. {refusal}")
            else:
                self.journal.changed(SIDE, f"added item {row['code']}, with {row['stock']} in stock")
                self.by_product[news[row["code"]][0].key] = row

    def _update(self, product: Product, stored: Row, row: Row) -> None:
        changes = {name: value for name, value in row.items() if value != stored[name]}
        if not changes:
            return
        try:
            self.petrishop.patch(path_of("items", stored["code"]), changes)
        except ApiRefusal as refusal:
            self.journal.notice(f"Item {stored['code']} stays as it was. {refusal}")
        else:
            self.journal.changed(SIDE, f"item {stored['code']} is now {row['code']}, {row['name']}")
            self.by_product[product.key] = stored | changes

    def with_components(self, steps: list[Row], components: Components) -> list[Row]:
        """The ERP says what is taken. A new component goes on the first step, and stays where the planner moves it."""
        theirs = {row["code"] for row in self.by_product.values()}
        wanted = {self.by_product[key]["code"]: each for key, each in components.items() if key in self.by_product}
        merged = []
        for step in steps:
            kept = []
            for component in step.get("components", []):
                if component["item"] not in theirs:
                    kept.append(component)
                elif component["item"] in wanted:
                    kept.append(component | {"per_piece": wanted.pop(component["item"])})
            merged.append(step | {"components": kept})
        merged[0]["components"] += [{"item": code, "per_piece": each} for code, each in wanted.items()]
        return merged
