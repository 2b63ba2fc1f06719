"""From a schedule to what is submitted, and from the auction's result to set-points."""

from vppdesk.bids.auction.dispatch import dispatch_cleared
from vppdesk.bids.auction.set_points import Redispatch, write_set_points
from vppdesk.bids.auction.submitted import Submitted, read_submitted
from vppdesk.bids.bids import Bids
from vppdesk.bids.export.layouts import export_bids, write_bids
from vppdesk.bids.offers.files import write_offers
from vppdesk.bids.offers.offer import ProductOffers
from vppdesk.bids.offers.prices import price_offers
from vppdesk.bids.rounding.whole_lots import prepare_bids
from vppdesk.bids.validation.edits import check_bids
from vppdesk.bids.validation.verdict import BidError, CheckedBids

__all__ = [
    "BidError",
    "Bids",
    "CheckedBids",
    "ProductOffers",
    "Redispatch",
    "Submitted",
    "check_bids",
    "dispatch_cleared",
    "export_bids",
    "prepare_bids",
    "price_offers",
    "read_submitted",
    "write_bids",
    "write_offers",
    "write_set_points",
]
