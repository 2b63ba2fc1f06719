"""The feeder: its linear limits, and the AC power flow."""
