"""Exports from Odoo 14 to 19. The columns are the fields of its modules `mrp`, `resource`, `sale` and `purchase`."""
