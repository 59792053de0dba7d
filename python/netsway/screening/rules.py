"""The published rules that flag a good. Their limits are as CEPII's GeoDep code has them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

_CONCENTRATED = 0.4
_MOSTLY_OUTSIDE = 0.5
_MERICS_DEFICIT = 2  # times the exports
_MERICS_SUPPLIER = 0.3
_MERICS_WORLD = 0.25


def _commission(good: Mapping[str, Any]) -> bool:
    is_concentrated = good["concentration"] > _CONCENTRATED
    return bool(is_concentrated and good["outside"] > _MOSTLY_OUTSIDE and good["substitution"] > 1)


def _geodep(good: Mapping[str, Any]) -> bool:
    is_concentrated = min(good["concentration"], good["world_concentration"]) > _CONCENTRATED
    return bool(is_concentrated and good["imports"] > good["exports"])


def _merics(good: Mapping[str, Any]) -> bool:
    return bool(
        good["imports"] >= _MERICS_DEFICIT * good["exports"]
        and good["supplier_share"] >= _MERICS_SUPPLIER
        and good["world_concentration"] >= _MERICS_WORLD
    )


class FlagRule(NamedTuple):
    test: Callable[[Mapping[str, Any]], bool]
    wording: str
    earlier_years: int = 0  # in one of which the test must hold too

    def flags(self, years: Sequence[Mapping[str, Any]]) -> list[bool]:
        """For one good, by year. A year without imports is never flagged."""
        holds = [bool(figures.get("imports")) and self.test(figures) for figures in years]
        earlier = (holds[max(k - self.earlier_years, 0) : k] for k in range(len(holds)))
        return [now and (not past or any(past)) for now, past in zip(holds, earlier, strict=True)]


RULES = {
    "commission": FlagRule(
        _commission, "concentration is above 0.4, outside above 0.5 and substitution above 1"
    ),
    "geodep": FlagRule(
        _geodep,
        "concentration and world_concentration are above 0.4, and imports exceed exports; where "
        "there are earlier years, also in one of the two before",
        earlier_years=2,
    ),
    "merics": FlagRule(
        _merics,
        "imports are at least twice exports, one supplier has at least 30%, and "
        "world_concentration is at least 0.25",
    ),
}
