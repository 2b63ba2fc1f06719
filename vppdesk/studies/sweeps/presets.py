"""The published studies that a case can make."""

from collections.abc import Sequence

from vppdesk.case import Case
from vppdesk.core.errors import InputError
from vppdesk.core.problems import suggestion
from vppdesk.strategies.spec import RiskAppetite
from vppdesk.studies.rules import Preset, StudyRules, every_spec, rules_of
from vppdesk.studies.sweeps.inputs import levers_of
from vppdesk.studies.sweeps.levers import Value


def _frontier(case: Case) -> dict[str, Sequence[Value]]:
    weight = "real_time_risk_weight" if case.traits.has_real_time and case.cleared else "risk_weight"
    weights: dict[str, Sequence[Value]] = {weight: (0, 0.5, 1, 2, 5, 20)}
    return weights | ({"demand_response": (True, False)} if "demand_response" in levers_of(case) else {})


_SHARED = (
    Preset(
        "contract-plans",
        "Contract plans",
        "a contract plan, and a strategy that holds one",
        lambda case: {"plan": (None, *case.plans)},
        lambda case: "contract_plans" in case.traits.uses and case.plans,
    ),
    Preset(
        "risk-frontier",
        "Profit against risk, with and without demand response",
        "a strategy with a weight on bad days",
        _frontier,
        lambda case: isinstance(case.strategy_options, RiskAppetite),
    ),
)


def every_preset() -> dict[str, Preset]:
    own = (preset for spec in every_spec() for preset in StudyRules.of(spec).presets)
    return {preset.name: preset for preset in (*own, *_SHARED)}


def presets_for(case: Case) -> list[Preset]:
    of_strategy, *of_assets = (rules.presets for rules in rules_of(case))
    presets = (*of_strategy, *_SHARED, *(preset for presets in of_assets for preset in presets))
    fitting = [preset for preset in presets if preset.fits(case)]
    return sorted(fitting, key=lambda preset: not preset.is_telling(case))


def preset_named(case: Case, name: str) -> Preset:
    fitting, known = {preset.name: preset for preset in presets_for(case)}, every_preset()
    if name in fitting:
        return fitting[name]
    fault = (
        f"The preset '{name}' needs {known[name].needs}."
        if name in known
        else f"There is no preset '{name}'.{suggestion(name, known)}"
    )
    raise InputError(f"{fault} For this case: {', '.join(fitting) or 'none'}.")
