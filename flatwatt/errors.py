"""Input that cannot be read, or is too large. Refusals of the problem itself are in `solver`."""


class Malformed(ValueError):
    """The body is not JSON or CSV. The message says where it stops being so."""


class TooLarge(ValueError):
    """The request passes a limit. `setting` is the environment variable that raises it."""

    def __init__(self, what: str, limit: int, setting: str) -> None:
        super().__init__(f"{what}; the limit is {limit:,}, and {setting} raises it")
        self.limit = limit
        self.setting = setting

    def __reduce__(self) -> tuple[object, ...]:
        return ValueError.__new__, (type(self), *self.args), self.__dict__


def require_interval_count(field: str, count: int, limit: int, noun: str = "intervals") -> None:
    if count > limit:
        raise TooLarge(f"{field} has {count:,} {noun}", limit, "FLATWATT_MAX_INTERVALS")
