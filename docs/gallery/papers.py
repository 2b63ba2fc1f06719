"""Each paper's studies, and its findings in our words."""

from vppdesk.case import Document
from vppdesk.case.edit.documents import with_value

from . import checks
from .checks import falls, hardly_moves, more_with_demand_response, rises
from .study import Paper, Study

_TRADE = "Sold and bought", "MWh", "sold_mwh", "bought_mwh"
_HELD = "Reserve held", "MWh", "up_held_mwh", "down_held_mwh"
_THROUGHPUT = "Battery throughput", "MWh", "charged_mwh", "discharged_mwh"
_THREE_DRAWS = {"risk_weight": (0, 20), "uncertainty.seed": (1, 2, 3)}
_UNCALLED = "Profit if not activated", "EUR", "day_ahead_profit"


def _without_outages(document: Document) -> Document:
    return document | {"uncertainty": document["uncertainty"] | {"outages": [], "keep": 20}}


def _with_price_risk_alone(document: Document) -> Document:
    errors = [row for row in document["uncertainty"]["errors"] if row["series"] == "price"]
    return with_value(_without_outages(document), ("uncertainty", "errors"), errors)


def _at_the_papers_weights(document: Document) -> Document:
    weights = {"risk_weight": 0.4, "real_time_risk_weight": 0.4}
    return with_value(document, ("strategies", "spot"), document["strategies"]["spot"] | weights)


_BALANCING = Paper(
    "balancing",
    "Nguyen Hong and Nguyen Duc, *Virtual Power Plant's Optimal Scheduling Strategy in Day-Ahead and "
    "Balancing Markets Considering Reserve Provision Model of Energy Storage System*",
    "The contract plans and forecast errors are the paper's, and the profiles follow its description. "
    "Wear, tariff and imbalance settlement are ours. The dawn lull was drawn between 3 and 4 MW, as the "
    "paper's infeasible case implies, so that case is reproduced rather than confirmed.",
    [
        Study(
            "balancing",
            "activation",
            {
                "Likelier activation raises the offers": rises("Offers", "MWh", "up_mwh", "down_mwh"),
                "It lowers the day-ahead profit": falls(*_UNCALLED),
            },
        ),
        Study(
            "balancing",
            "contract-plans",
            {"3 MW all day costs profit; 4 MW is infeasible": checks.all_day_is_dear_or_impossible},
        ),
        Study(
            "balancing",
            "end-relaxation",
            {"End level leeway rescues 4 MW, and more of it pays": rises(*_UNCALLED)},
            vary={"plan": ["All day at 4 MW"]},
        ),
    ],
)

_ROBUST = Paper(
    "robust",
    "Nguyen-Duc and Nguyen-Hong, *A study on the bidding strategy of the Virtual Power Plant in energy and "
    "reserve market*",
    "A block after dark takes 4 hours of 1 kW plus the house's demand, which 4 kWh cannot give at any "
    "power. By day our solar profile leaves one unbroken surplus, which one long block sells best. The "
    "paper does not describe its profiles, so ours stay.",
    [
        Study(
            "robust",
            "battery-ratings",
            {
                "With 4 kWh, 2 kW in place of 1 brings a second block": checks.second_block(0.5),
                "Control: the same with 8 kWh": checks.second_block(1),
                "8 kWh sells more reserve than 4": checks.more_reserve_from_more_capacity,
            },
            gap=0,
        )
    ],
)

_RISK = Paper(
    "risk",
    "Vahedipour-Dahraie, Rashidizadeh-Kermani, Anvari-Moghaddam and Siano, *Risk-averse Probabilistic "
    "Framework for Scheduling of Virtual Power Plants Considering Demand Response and Uncertainties*",
    "The forecast errors are the paper's. It prints neither outage rates nor tariffs. With ours, the bad "
    "days come from a failed turbine and then from demand errors, and trading less guards only against "
    "the price. "
    "Batteries follow the plan and so carry no risk that caution would shed. "
    "Pairs of figures are with and without demand response.",
    [
        Study(
            "risk",
            "risk-frontier",
            {
                "Risk aversion costs profit": falls("Expected profit", "USD", "expected_profit"),
                "It improves the bad days": rises("CVaR", "USD", "cvar"),
                "It lessens trade": falls(*_TRADE),
                "It lessens the reserve held": falls(*_HELD),
                "It lessens battery throughput": falls(*_THROUGHPUT),
                "Demand response raises profit": more_with_demand_response(
                    "Expected profit", "USD", "expected_profit"
                ),
                "With it, more reserve is held": more_with_demand_response(*_HELD),
            },
        ),
        Study(
            "risk",
            None,
            {"Control: less reserve": falls(*_HELD), "Control: less trade": falls(*_TRADE)},
            vary=_THREE_DRAWS,
            change=_without_outages,
            note="With 20 scenarios and no outages:",
        ),
        Study(
            "risk",
            None,
            {"Control: less trade": falls(*_TRADE), "Control: less throughput": falls(*_THROUGHPUT)},
            vary=_THREE_DRAWS,
            change=_with_price_risk_alone,
            note="And with only the price uncertain:",
        ),
    ],
)

_PRICE_MAKER = Paper(
    "price-maker",
    "Nguyen-Hong, Bui Quang, Phan Vo Thanh and Bui Huynh, *Offering strategy of a price-maker virtual power "
    "plant in the day-ahead market*",
    "The rivals' curves of hours 1, 10 and 16 are its Tables 3 and 4. The hours that it calls cheap or dear "
    "repeat them, raised by 6 USD/MWh at noon, and the others lie between.",
    [
        Study(
            "price-maker",
            None,
            {
                "Hours 1, 10 and 16 clear at 17, 58 and 57": checks.printed_hours_clear,
                "Biogas runs only in dear hours": checks.biogas_runs_when_dear,
            },
            gap=0,
        ),
        Study(
            "price-maker",
            "rival-prices",
            {
                "Dearer rivals raise the price": rises("Mean price", "USD/MWh", "mean_price"),
                "They hardly change the plant's sales": hardly_moves("Sold", "MWh", "sold_mwh"),
            },
            gap=0,
        ),
        Study(
            "price-maker",
            "battery-power",
            {
                "Battery power raises profit": rises("Profit", "USD", "objective"),
                "It hardly moves the price": hardly_moves("Mean price", "USD/MWh", "mean_price"),
            },
            gap=0,
        ),
    ],
)

_SPOT = Paper(
    "spot",
    "Gao, Guo, Zhang, Mao, Xu, Zhou and Yang, *A Two-Stage Dispatch Mechanism for Virtual Power Plant "
    "Utilizing the CVaR Theory in the Electricity Spot Market*",
    "A wider band only relaxes the model, so it cannot lower an optimum as in the paper's Table 2. A "
    "battery's gain shrinks once no dear purchase is left to displace. The paper prints no demand; ours "
    "leaves up to 10 MW to buy, which five 1 MW batteries do not exhaust.",
    [
        Study(
            "spot-real-time",
            "deviation-band",
            {
                "A wider band lowers the clawback": falls("Clawback", "USD", "clawback"),
                "It lowers the objective": falls("Objective", "USD", "objective"),
            },
            gap=0,
        ),
        Study(
            "spot-real-time",
            "risk-weights",
            {
                "The day-ahead weight hardly matters in real time": hardly_moves(
                    "Real-time objective", "USD", "objective"
                ),
                "It lowers the profit at the cleared price": falls(
                    "Profit at the cleared price", "USD", "cleared_profit"
                ),
                "It lessens purchases": checks.caution_buys_less,
            },
            gap=0,
        ),
        Study(
            "spot-real-time",
            "battery-size",
            {
                "Returns to batteries diminish": checks.returns_diminish,
                "They are larger in real time": checks.real_time_gains_more,
            },
            vary={"battery_scale": (0, 1, 2, 3, 4, 5)},
            gap=0,
            change=_at_the_papers_weights,
            note="With both risk weights set to the paper's 0.4:",
        ),
        Study(
            "spot-real-time",
            "battery-size",
            {"Control: returns diminish up to 40 batteries": checks.returns_diminish},
            vary={"battery_scale": (0, 10, 20, 30, 40)},
            gap=0,
            change=_at_the_papers_weights,
        ),
    ],
)

PAPERS = _BALANCING, _ROBUST, _RISK, _PRICE_MAKER, _SPOT
