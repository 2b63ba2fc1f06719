"""From a schedule to what is submitted, and from the auction's result to set-points."""

from vppdesk.bids.after_auction import dispatch_cleared
from vppdesk.bids.bids import Bids
from vppdesk.bids.checked import BidError, CheckedBids
from vppdesk.bids.checking import check_bids
from vppdesk.bids.exporting import export_bids, write_bids
from vppdesk.bids.rounding import prepare_bids
from vppdesk.bids.set_points import Redispatch, write_set_points
from vppdesk.bids.submitted import Submitted, read_submitted

__all__ = [
    "BidError",
    "Bids",
    "CheckedBids",
    "Redispatch",
    "Submitted",
    "check_bids",
    "dispatch_cleared",
    "export_bids",
    "prepare_bids",
    "read_submitted",
    "write_bids",
    "write_set_points",
]
