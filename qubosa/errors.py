"""Errors meant for a user. Each message is a sentence that names the cause."""


class QubosaError(Exception):
    """Base of every error meant for a user. Its message names the cause.

    Its kinds include `NetworkError` (the input gives no usable network), `EndsError` (an end is
    unknown, or no route joins the two), `SettingError` (an argument is wrong) and `ServiceError` (a
    download or a search failed).

    Examples
    --------
    >>> try:
    ...     qubosa.Settings(alpha=2)
    ... except qubosa.QubosaError as error:
    ...     print(error)
    The cooling rate α (alpha) must lie strictly between 0 and 1, not 2.
    """


class NetworkError(QubosaError):
    """A file, graph or area does not give a usable network."""


class EndsError(QubosaError):
    """The source or the target is unknown, or no route joins them."""


class SettingError(QubosaError):
    """A setting is out of range, or the chosen method cannot do the job."""


class ServiceError(QubosaError):
    """An outside service could not be reached, or its reply cannot be used."""


class UnusableStopsError(EndsError):
    """Some rows of a list give no stop. The rest would make a tour."""


class ElsewhereError(EndsError):
    """A whole list of stops lies off the map, within `radius` metres of `centre`."""

    centre: tuple[float, float]
    radius: float
