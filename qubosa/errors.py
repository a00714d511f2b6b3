"""Errors meant for a user. Each message is a sentence that names the cause."""


class QubosaError(Exception):
    """Base of every error meant for a user."""


class NetworkError(QubosaError):
    """A file, graph or area does not give a usable network."""


class EndsError(QubosaError):
    """The source or the target is unknown, or no route joins them."""


class SettingError(QubosaError):
    """A setting is out of range, or the chosen method cannot do the job."""


class ServiceError(QubosaError):
    """An outside service could not be reached, or its reply cannot be used."""
