from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import date

from dateutil.relativedelta import relativedelta

from planning.domain.master import Period, Settings

_STEPS = {
    Period.DAY: relativedelta(days=1),
    Period.WEEK: relativedelta(weeks=1),
    Period.MONTH: relativedelta(months=1),
}


@dataclass(frozen=True, slots=True)
class Horizon:
    """The plan's periods, numbered from 0. Things happen on a period's first day."""

    starts: tuple[date, ...]
    last_day: date

    @classmethod
    def of(cls, settings: Settings) -> "Horizon":
        step = _STEPS[settings.period]
        starts = tuple(settings.start + step * index for index in range(settings.periods))
        return cls(starts, settings.start + step * settings.periods - _STEPS[Period.DAY])

    def __len__(self) -> int:
        return len(self.starts)

    def period_holding(self, day: date) -> int | None:
        """The period in which demand on this day is due. Overdue demand is due at once."""
        return None if day > self.last_day else max(0, bisect_right(self.starts, day) - 1)

    def usable_from(self, arrival: date) -> int | None:
        period = bisect_left(self.starts, arrival)
        return period if period < len(self.starts) else None
