"""What the store raises. No message names a path, a host or a password."""


class NotFound(LookupError):
    """There is no such case, job, key or blob."""


class Conflict(Exception):
    """The request contradicts what is already stored."""


class StoreUnavailable(ConnectionError):
    """The database or the blobs cannot be reached just now, so it is worth trying again."""
