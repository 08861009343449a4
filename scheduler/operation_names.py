"""How an operation is named: by its order, its lot (from 0) and its step's number."""

STEP_SPACING = 10  # Steps that are given no number become 10, 20, 30, which leaves room between them.


def operation_key(reference: str, lot: int, step_number: int) -> str:
    """The identity of an operation, which is the same in every run."""
    return f"{reference}/{lot}/{step_number}"


def operation_label(reference: str, lot: int, step_number: int) -> str:
    """An operation as a planner would name it, counting lots from 1."""
    return f"{reference}, lot {lot + 1}, step {step_number}"
