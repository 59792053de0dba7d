"""The choices of the page's switch "Assuming", which varies the measure's main assumption."""

import math
import numbers
from collections.abc import Sequence
from typing import Any, NamedTuple

from netsway.reporting.study import Study
from netsway.reporting.words import setting_name

_QUOTAS = (0.1, 0.25, 0.5, 0.75, 0.9)
_FEWER_QUOTAS = (0.25, 0.5, 0.75)
_MOST_NODES_FOR_ALL_QUOTAS = 1000
_RECOVERIES = (0, 0.2, 0.4, 0.6, 0.8, 0.9)
_TIME_FACTORS = (0.5, 1, 2, 4)  # multiples of the time that was asked for


class Setting(NamedTuple):
    """One choice: its name, and the arguments in which it differs from what was asked for."""

    name: str
    changes: dict[str, Any]

    @property
    def is_asked_for(self) -> bool:
        return not self.changes


def settings_for(study: Study, node_count: int) -> list[Setting]:
    """The choices, in their order on the page. Exactly one is the study's own."""
    params = study.scores.params
    if study.takes("quota"):
        return _quota_settings(params, node_count)
    if study.takes("time") and 0 < params["time"] < math.inf:
        times = [params["time"] * factor for factor in _TIME_FACTORS]
        return _settings_around("time", params["time"], times)
    if study.family == "debt":
        return _settings_around("recovery", params.get("recovery", 0), _RECOVERIES)
    return [Setting(name="", changes={})]


def _quota_settings(params: dict[str, Any], node_count: int) -> list[Setting]:
    quotas = _QUOTAS if node_count <= _MOST_NODES_FOR_ALL_QUOTAS else _FEWER_QUOTAS
    if params["quota"] is not None:
        return _settings_around("quota", params["quota"], quotas)
    asked_for = Setting(setting_name("threshold", params["threshold"]), {})
    return [asked_for, *(_setting("quota", quota) for quota in quotas)]


def _settings_around(argument: str, asked_value: Any, values: Sequence[float]) -> list[Setting]:
    """Put the value asked for in its place among the others, or first if it is not one number."""
    asked_for = Setting(setting_name(argument, asked_value), {})
    is_number = isinstance(asked_value, numbers.Real)
    if not is_number:
        return [asked_for, *(_setting(argument, value) for value in values)]
    below = [_setting(argument, value) for value in values if value < asked_value]
    above = [_setting(argument, value) for value in values if value > asked_value]
    return [*below, asked_for, *above]


def _setting(argument: str, value: float) -> Setting:
    changes: dict[str, Any] = {argument: value}
    if argument == "quota":
        changes["threshold"] = None  # a measure takes a quota or a threshold, but not both
    return Setting(setting_name(argument, value), changes)
