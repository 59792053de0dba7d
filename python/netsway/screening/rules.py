"""The published rules that flag a good. Their limits are as CEPII's GeoDep code has them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

_CONCENTRATED = 0.4  # a Herfindahl index
_MOSTLY_OUTSIDE = 0.5  # the share of what a bloc buys that comes from outside it
_MERICS_DEFICIT = 2  # imports, as a multiple of exports
_MERICS_SUPPLIER = 0.3  # the largest supplier's share of the imports
_MERICS_WORLD = 0.25  # the Herfindahl index of world exports


def _meets_commission(figures: Mapping[str, Any]) -> bool:
    return bool(
        figures["concentration"] > _CONCENTRATED
        and figures["outside"] > _MOSTLY_OUTSIDE
        and figures["substitution"] > 1  # its own exports could not replace the imports
    )


def _meets_geodep(figures: Mapping[str, Any]) -> bool:
    is_concentrated = min(figures["concentration"], figures["world_concentration"]) > _CONCENTRATED
    return bool(is_concentrated and figures["imports"] > figures["exports"])


def _meets_merics(figures: Mapping[str, Any]) -> bool:
    return bool(
        figures["imports"] >= _MERICS_DEFICIT * figures["exports"]
        and figures["supplier_share"] >= _MERICS_SUPPLIER
        and figures["world_concentration"] >= _MERICS_WORLD
    )


class FlagRule(NamedTuple):
    """When a good counts as a dependence."""

    test: Callable[[Mapping[str, Any]], bool]  # of the good's figures in one year
    wording: str  # the rule for a reader, to follow "those where"
    earlier_years: int = 0  # the test must also hold in one of so many years just before

    def flags(self, years: Sequence[Mapping[str, Any]]) -> list[bool]:
        """Whether a good is flagged in each year, given its figures in each.

        A year without imports is never flagged. The first year has no earlier ones, so its own test
        decides.
        """
        passes = [bool(figures.get("imports")) and self.test(figures) for figures in years]
        flags = []
        for year, passes_now in enumerate(passes):
            earlier = passes[max(year - self.earlier_years, 0) : year]
            is_confirmed = not earlier or any(earlier)
            flags.append(passes_now and is_confirmed)
        return flags


RULES = {
    "commission": FlagRule(
        _meets_commission, "concentration is above 0.4, outside above 0.5 and substitution above 1"
    ),
    "geodep": FlagRule(
        _meets_geodep,
        "concentration and world_concentration are above 0.4, and imports exceed exports; where "
        "there are earlier years, also in one of the two before",
        earlier_years=2,
    ),
    "merics": FlagRule(
        _meets_merics,
        "imports are at least twice exports, one supplier has at least 30%, and "
        "world_concentration is at least 0.25",
    ),
}
