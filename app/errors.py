"""What can go wrong in the service and the command alone."""


class Unsupported(ValueError):
    """The body is compressed or encoded in a way that the service does not read."""


class Unauthorized(Exception):
    """An API key is configured, and the request does not carry it."""


class Busy(Exception):
    """Taking the request on now would let memory or the queue grow."""


class Stalled(Exception):
    """The client stopped sending its request, or reading its reply."""


class Abandoned(Exception):
    """The client closed its connection before the reply was ready."""


class Unavailable(Exception):
    """The command line asks for an output that cannot be made."""
