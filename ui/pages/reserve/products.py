"""The table of reserve products, whose empty cells show what their rules put there."""

from vppdesk.core.errors import InputError
from vppdesk.market.reserve.products import FROM_RULES, ProductTerms

from ...kit.tables.cells import shown_text
from ...kit.text import tr
from ..editors.rows import RowsSheet


class ProductsSheet(RowsSheet):
    def placeholder(self, row: int, column: int) -> str:
        key, draft = self._columns[column].key, self.desk.draft
        if key not in FROM_RULES or row >= len(draft.reserve_products):
            return super().placeholder(row, column)
        try:
            value = getattr(ProductTerms.of(draft, row), key)
        except InputError:
            return ""
        return tr("no limit") if value is None else shown_text(value, self._mark)
