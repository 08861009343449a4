class SyncError(Exception):
    """Ends this sync. The next one may fare better: a server was away, say, or a run failed."""


class SettingsError(SyncError):
    """A wrong password, token or name. Trying again would not help, and could lock the account."""


def first_cause(error: BaseException) -> BaseException:
    """`requests` wraps "Connection refused" in three errors of its own."""
    while cause := error.__cause__ or error.__context__:
        error = cause
    return error
