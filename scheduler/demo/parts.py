"""Shorthand for writing routes, in minutes."""

from scheduler.services.fields import Row


def step(name: str, *options: tuple[str, float, float], wait: int = 0, **fields: object) -> Row:
    """Each option is a machine, its minutes for a lot, and its minutes for a piece."""
    rows = [
        {"machine": machine, "duration_seconds": round(lot * 60), "per_piece_seconds": round(piece * 60)}
        for machine, lot, piece in options
    ]
    return {"name": name, "options": rows, "wait_seconds": wait * 60, **fields}
