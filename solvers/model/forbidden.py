"""The rules that cannot go together, listed once for problem files and for plants.

A rule is named by its key in a problem file. Each user of these tables finds the keys that are in use, and words
the clash for its own readers.
"""

NOT_WITH_REPEAT = ("downtime", "release", "fixed", "started")
NOT_WITH_PERMUTATION = ("batch_size", "step.after", "send_ahead")
NOT_WITH_CYCLE_TIME = (
    *NOT_WITH_REPEAT,
    *("setups", "setup_matrix", "default_setup", "needs", "wait", "after", "repeat"),
    *("batch_size", "max_wait", "materials", "early_weight", "step.after"),
    *("lots", "pieces", "earliest", "items", "takes", "gives", "lag", "skills", "changeover_needs", "send_ahead"),
)

NOT_IN_ANY_ORDER = ("step.after", "max_wait", "send_ahead")
"""The keys that a step of an `any_order` route cannot have."""

UNFIT_MACHINES = {
    "needed": ("blocking", "changeovers", "batch_size"),
    "needs": ("batch_size",),
    "forks": ("blocking",),
    "send_ahead": ("blocking", "batch_size"),
    "batch_size": ("blocking",),
}
"""The traits that a machine cannot have in each role.

- needed: it is a crew, a tool or a person.
- needs: it is an option of a step that needs a crew, a tool or a skill.
- forks: it is an option in a route whose steps say which others they wait for.
- send_ahead: it is an option of a step that sends pieces ahead, or of one that receives them.
- batch_size: it treats lots in batches.
"""
