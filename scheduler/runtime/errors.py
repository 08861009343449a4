class StartupError(Exception):
    """Something that the operator must put right. The message says what and how, and is shown without a traceback."""
