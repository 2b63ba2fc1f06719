"""`vppdesk rules`: the markets and reserve products that are known, and where the operator's own go."""

from typing import Any

from vppdesk.cli.output import JsonFlag, print_json
from vppdesk.market.rulebook import named_rules, own_rules_folder, reserve_rule_names, rule_names
from vppdesk.market.rules import MarketRules, ReserveRules, Rules


def command(as_json: JsonFlag = False) -> None:
    """List the market rules and reserve products. Each file is checked as it is read."""
    known: dict[str, dict[str, Rules]] = {
        "markets": {name: named_rules(MarketRules, name) for name in rule_names()},
        "reserve_products": {name: named_rules(ReserveRules, name) for name in reserve_rule_names()},
    }
    if as_json:
        listed: dict[str, Any] = {
            kind: {name: rules.model_dump(mode="json") for name, rules in named.items()}
            for kind, named in known.items()
        }
        print_json({**listed, "own_folder": str(own_rules_folder())})
        return
    for heading, named in zip(
        ("market.rules", "reserve_products.rules and submission.reserve_rules"), known.values(), strict=True
    ):
        print(f"For {heading}:")
        for name, rules in named.items():
            print(f"  {name:<16} {rules.title}: {_terms(rules)}")
    print(f"Your own go in {own_rules_folder()}, and reserve products in its subfolder 'reserve'.")


def _terms(rules: Rules) -> str:
    terms = (
        rules.product_minutes and f"{rules.product_minutes} min",
        rules.lot_mw and f"lot {rules.lot_mw:g} MW",
        rules.smallest_step_mw and f"at least {rules.smallest_step_mw:g} MW",
        f"tick {rules.price_tick:g}",
        rules.gate and f"gate {rules.gate} {rules.timezone or ''}".strip(),
    )
    return ", ".join(str(term) for term in terms if term)
