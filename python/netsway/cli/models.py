"""The flags that choose an epidemic model."""

from typing import Any

from netsway.base import checks
from netsway.cli.command import Arguments, Parser, option, switch, with_default
from netsway.cli.session import Session
from netsway.cli.values import Text, flag_of, parse_value, parse_values, split_names
from netsway.epidemic.models import IC, LT, SIR, Model, rate_of, rate_on_graph, settings_of
from netsway.epidemic.seeds import select_seeds
from netsway.epidemic.simulation import simulate
from netsway.errors import InputError

EPIDEMIC_FLAGS = {
    "probability": option(
        "P",
        with_default("of infection", IC, "probability")
        + ", weight, indegree, or 1.5x the threshold",
        type=parse_values,
    ),
    "recovery": option(
        "P",
        with_default("per step, for sir", SIR, "recovery")
        + "; for debtrank, the share of each debt",
    ),
    "weights": option("RULE", "for lt: share, or weight if they are absolute"),
    "per_weight": switch("a weight counts contacts, each with that probability"),
    "runs": option("N", with_default("of the simulation", simulate, "runs")),
    "epsilon": option(
        "X", with_default("the slack in the guarantee of seeds", select_seeds, "epsilon")
    ),
    "rng": option("SEED", "for the random numbers"),
}

_SETTINGS = ("probability", "recovery", "weights", "per_weight")
_SETTINGS_OF_MODEL = {
    "ic": ("probability", "per_weight"),
    "sir": ("probability", "recovery", "per_weight"),
    "lt": ("weights",),
}


def add_model_flags(parser: Parser, *more: str) -> None:
    """Add `--model` and its settings, and the `more` flags among `EPIDEMIC_FLAGS`."""
    _add_flags(parser, "--model", "ic, sir or lt", more)


def add_against_flags(parser: Parser) -> None:
    """Add `--against`, for judging rankings by several models and rates."""
    group = _add_flags(parser, "--against", "ic, sir or lt; may be repeated", ("runs",))
    text = "rates, in multiples of the epidemic threshold"
    group.add_argument("--multiples", type=float, nargs="+", metavar="X", help=text)


def _add_flags(parser: Parser, model_flag: str, text: str, more: tuple[str, ...]) -> Any:
    flags = {name: EPIDEMIC_FLAGS[name] for name in (*_SETTINGS, *more, "rng")}
    group = parser.add_group("epidemic", flags, aliases={"probability": ("-p", "--infection")})
    group.add_argument(
        model_flag, dest="model", type=str.lower, action="append", metavar="MODEL", help=text
    )
    return group


def choose_model(session: Session) -> Model:
    """The model for a command that runs only one. Of several `--model` flags the last holds."""
    if len(session.args.get("probability", ())) > 1:
        raise InputError("This command takes one probability; compare takes several.")
    return choose_models(session, needed=True)[-1]


def choose_models(session: Session, *, needed: bool = False) -> list[Model]:
    """Each model that was named, at each rate. Unless `needed`, no flag means no model."""
    args = session.args
    settings = _given_settings(args)
    if not (needed or settings or args.model):
        return []
    names = split_names(args.model or [_implied_model(settings)])
    for name in names:
        checks.choice("model", name, _SETTINGS_OF_MODEL)
    _refuse_unused(args, settings, names)
    models = []
    for name in names:
        models += _build_models(name, settings)
    for model in models:
        _note_model(session, model)
    return models


def _given_settings(args: Arguments) -> dict[str, Any]:
    """The model's settings that were given. `--multiples 2` becomes the probability `2x`."""
    settings = args.given(*_SETTINGS)
    if args.given("capital") and not args.model:
        settings.pop("recovery", None)  # it is that of debts
    if isinstance(settings.get("recovery"), Text):  # as where the measures added that flag
        settings["recovery"] = parse_value(settings["recovery"])
    multiples = args.get("multiples")
    if multiples:
        if "probability" in settings:
            raise InputError("Give either --multiples or --probability, not both.")
        settings["probability"] = [f"{multiple:g}x" for multiple in multiples]
    return settings


def _implied_model(settings: dict[str, Any]) -> str:
    """The model that the settings belong to, for when none was named."""
    if "recovery" in settings:
        return "sir"
    if "weights" in settings:
        return "lt"
    return "ic"


def _refuse_unused(args: Arguments, settings: dict[str, Any], names: list[str]) -> None:
    """Refuse a setting that none of the named models takes."""
    unused = set(settings)
    for name in names:
        unused -= set(_SETTINGS_OF_MODEL[name])
    if not unused:
        return
    culprit = min(unused)
    if "probability" in unused and args.get("multiples"):
        culprit = "multiples"
    raise InputError(f"{flag_of(culprit)} does not apply to the model {names[0]}.")


def _build_models(name: str, settings: dict[str, Any]) -> list[Model]:
    """One model of that name for each rate."""
    if name == "lt":
        return [LT(settings.get("weights", LT.weights))]
    rates = settings.get("probability", [IC.probability])
    per_weight = settings.get("per_weight", IC.per_weight)
    if name == "ic":
        return [IC(rate, per_weight) for rate in rates]
    recovery = settings.get("recovery", SIR.recovery)
    return [SIR(rate, recovery, per_weight) for rate in rates]


def _note_model(session: Session, model: Model) -> None:
    """Say which model runs. For one graph, also say what chance a rate such as `1.5x` is."""
    settings = "".join(f", {key} {value}" for key, value in settings_of(model).items())
    text = f"Model: {type(model).__name__}{settings}."
    if not session.inputs.wants_panel:
        chance = rate_on_graph(session.graph, model)
        if chance != rate_of(model):
            text += f" That is a chance of {chance:.4g}."
    session.note(text)
