"""One figure that sums up a result."""

from dataclasses import KW_ONLY, dataclass

from vppdesk.report.wording import amount


@dataclass(frozen=True)
class Headline:
    key: str
    """Stable, for programs to read."""
    label: str
    value: float | bool | None
    unit: str = ""
    _: KW_ONLY
    leading: bool = False
    """Whether it is one of the few that stand above the charts."""

    @property
    def text(self) -> str:
        if isinstance(self.value, bool):
            return "yes" if self.value else "no"
        return "–" if self.value is None else amount(self.value, self.unit)
