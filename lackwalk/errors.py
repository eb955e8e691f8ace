"""Failures that are not bad input. Each message is one line, fit to show a user."""


class SetupError(RuntimeError):
    """Something must be installed or set first. The message says what."""


class ServiceError(RuntimeError):
    """A provider or a cluster failed or could not be reached."""


class MismatchError(RuntimeError):
    """A noiseless circuit disagreed with the reference, in work that needs the two to agree."""


class MismatchWarning(RuntimeWarning):
    """A noiseless run disagreed with the reference. Its result is still returned."""
