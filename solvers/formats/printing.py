"""Users' text on its way out."""


def printable(text: str) -> str:
    """With spaces for control characters, which a terminal would obey and XML cannot hold even escaped."""
    return "".join(character if character.isprintable() else " " for character in text)
