from dataclasses import replace

import numpy as np
import pytest

from tests.runs.kept import STRATEGIES, kept
from vppdesk.bids.unrounded import unrounded_bids
from vppdesk.core.errors import InputError
from vppdesk.runs import RunStore
from vppdesk.runs.edits import BidEdits


def bids_of(strategy):
    return unrounded_bids(kept(strategy).case, kept(strategy).schedule)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_edits_come_back_as_they_were_even_with_an_emptied_cell(strategy):
    store, bids = RunStore(), bids_of(strategy)
    volume_mw = bids.volume_mw + 1
    volume_mw[0, 0] = np.nan
    reserve = tuple(replace(offer, mw=offer.mw + 2) for offer in bids.reserve)
    edited = replace(bids, volume_mw=volume_mw, price=bids.price + 3, reserve=reserve)
    store.keep_edits(kept(strategy), BidEdits.of(edited))
    (run,) = store.shelf().runs
    again = store.edits(run.id).applied_to(bids)
    np.testing.assert_array_equal(again.volume_mw, volume_mw)
    np.testing.assert_array_equal(again.price, edited.price)
    assert [offer.mw.tolist() for offer in again.reserve] == [offer.mw.tolist() for offer in reserve]


def test_edits_of_another_shape_are_refused():
    with pytest.raises(InputError, match="no longer fit"):
        BidEdits.of(bids_of("price-curve")).applied_to(bids_of("spot"))


def test_edits_go_with_their_run():
    store = RunStore(most_runs=1)
    store.keep_edits(kept("spot"), BidEdits.of(bids_of("spot")))
    newest = store.keep(kept("risk"))
    assert store.file_names() == {f"{newest.id}.vpprun"}
