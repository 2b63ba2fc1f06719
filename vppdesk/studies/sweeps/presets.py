"""The published studies, as sweeps that fit themselves to a case."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from vppdesk.case import Case
from vppdesk.core.errors import InputError
from vppdesk.core.problems import suggestion
from vppdesk.studies.sweeps.inputs import Value
from vppdesk.studies.sweeps.levers import has_demand_response


@dataclass(frozen=True)
class Preset:
    name: str
    title: str
    needs: str
    fits: Callable[[Case], bool]
    vary: Callable[[Case], Mapping[str, Sequence[Value]]]
    through_real_time: Callable[[Case], bool] = lambda _: False


def has_real_time(case: Case) -> bool:
    options = case.strategies.spot if case.strategy == "spot" else None
    return bool(options and options.real_time_price is not None and options.allowed_deviation is not None)


def _frontier(case: Case) -> dict[str, Sequence[Value]]:
    in_real_time = case.strategy == "spot" and case.cleared
    weights: dict[str, Sequence[Value]] = {
        "real_time_risk_weight" if in_real_time else "risk_weight": (0, 0.5, 1, 2, 5, 20)
    }
    return weights | ({"demand_response": (True, False)} if has_demand_response(case) else {})


PRESETS = (
    Preset(
        "activation",
        "Chance of activation",
        "the balancing strategy",
        lambda case: case.strategy == "balancing",
        lambda _: {"activation_probability": (0.01, 0.03, 0.05, 0.1, 0.3)},
    ),
    Preset(
        "contract-plans",
        "Contract plans",
        "the balancing or robust strategy and a contract plan",
        lambda case: case.strategy in ("balancing", "robust") and bool(case.plans),
        lambda case: {"plan": (None, *case.plans)},
    ),
    Preset(
        "end-relaxation",
        "End level leeway",
        "the balancing strategy and a battery",
        lambda case: case.strategy == "balancing" and bool(case.batteries),
        lambda _: {"end_relaxation": (0, 0.05, 0.1, 0.15, 0.2)},
    ),
    Preset(
        "battery-size",
        "Battery sizes",
        "a battery",
        lambda case: bool(case.batteries),
        lambda _: {"battery_scale": (0, 0.5, 1, 1.5, 2, 4)},
        has_real_time,
    ),
    Preset(
        "risk-frontier",
        "Profit against risk, with and without demand response",
        "the risk, spot or price-curve strategy",
        lambda case: case.strategy in ("risk", "spot", "price-curve"),
        _frontier,
    ),
    Preset(
        "rival-prices",
        "Rivals' prices shifted at night and at noon",
        "the price-maker strategy",
        lambda case: case.strategy == "price-maker",
        lambda case: {
            "rival_shift@00:00-04:00+11:00-13:00+22:00-24:00": [
                float(f"{share * _typical_rival_price(case):.2g}") for share in (0, 0.25, 0.5, 1)
            ]
        },
    ),
    Preset(
        "deviation-band",
        "Deviation band, through day-ahead, clearing and real time",
        "the spot strategy with a real-time price and an allowed deviation",
        has_real_time,
        lambda _: {"allowed_deviation": (0, 0.05, 0.1, 0.2, 0.5)},
        has_real_time,
    ),
)


def presets_for(case: Case) -> list[Preset]:
    return [preset for preset in PRESETS if preset.fits(case)]


def preset_named(case: Case, name: str) -> Preset:
    by_name = {preset.name: preset for preset in PRESETS}
    fitting = ", ".join(preset.name for preset in presets_for(case)) or "none"
    if name not in by_name:
        raise InputError(f"There is no preset '{name}'.{suggestion(name, by_name)} For this case: {fitting}.")
    if not by_name[name].fits(case):
        raise InputError(f"The preset '{name}' needs {by_name[name].needs}. For this case: {fitting}.")
    return by_name[name]


def _typical_rival_price(case: Case) -> float:
    sizes = sorted(abs(step.price) for step in case.rival_curves)
    return sizes[len(sizes) // 2] or sizes[-1]
