class BadInputError(Exception):
    """Something that a user gave us cannot be used. The message names the cause, in their words."""
