"""The limits that an award can run into, in the operator's words."""

from vppdesk.assets.limit import Limit, Miss
from vppdesk.assets.model import AssetModel
from vppdesk.assets.spec import Asset
from vppdesk.core.amounts import at_least, figure
from vppdesk.market.reserve.products import Direction, ProductTerms
from vppdesk.schedule.result import Cause


def whole(product: ProductTerms) -> Limit:
    def explain(miss: Miss) -> Cause:
        message = (
            f"The plant cannot hold all that is {'offered' if product.is_open else 'awarded'} of "
            f"{product.name}: it is up to {figure(miss.amount)} MW short, {miss.when}."
        )
        remedy = "Offer less." if product.is_open else "Check the award, or add a provider."
        return Cause(message, remedy, (*product.place, "awarded_mw"))

    return Limit("product", product.name, explain)


def headroom(provider: AssetModel[Asset], direction: Direction) -> Limit:
    def explain(miss: Miss) -> Cause:
        message = (
            f"{provider.name} lacks up to {figure(miss.amount)} MW of {direction}ward headroom for the "
            f"reserve products, {miss.when}."
        )
        return Cause(message, "Check its power and its availability.", provider.place)

    return Limit("room_for_product", f"headroom {direction} {provider.name}", explain)


def ramp(product: ProductTerms, provider: AssetModel[Asset]) -> Limit:
    def explain(miss: Miss) -> Cause:
        message = (
            f"{provider.name} ramps {figure(miss.amount)} MW too little in the {product.delivery_minutes:g} "
            f"min that {product.name} allows, {miss.when}."
        )
        return Cause(message, "Check its ramp, or add a faster provider.", provider.place)

    return Limit("room_for_product", f"ramp {product.name} {provider.name}", explain)


def energy(store: AssetModel[Asset], direction: Direction) -> Limit:
    def explain(miss: Miss) -> Cause:
        lack = "stored energy" if direction == "up" else "room to charge"
        message = (
            f"{store.name} lacks up to {figure(miss.amount)} MWh of {lack} behind the reserve products, "
            f"{miss.when}."
        )
        return Cause(message, "Check its start, end, lowest and highest levels.", store.place)

    return Limit("room_for_product", f"energy {direction} {store.name}", explain)


def connection(direction: Direction) -> Limit:
    way = "export" if direction == "up" else "import"

    def explain(miss: Miss) -> Cause:
        message = f"The {direction}ward reserve would not pass the {way} limit when called, {miss.when}."
        return Cause(message, f"Raise it by {at_least(miss.amount)} MW.", ("market", f"{way}_limit_mw"))

    return Limit("room_for_product", f"connection {direction}", explain)
