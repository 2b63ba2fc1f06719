"""A subsidy on output, which several kinds of asset may earn."""
