"""Sizes beyond which a case is refused at once. All lie well above real use."""

MAX_FILE_BYTES = 200_000_000
MAX_ASSETS_PER_TABLE = 5_000
MAX_SCENARIOS = 20_000
MAX_SCENARIO_VALUES = 100_000_000
MAX_ROWS = 1_000_000
MAX_NUMBER = 1e12
MAX_TEXT = 500
