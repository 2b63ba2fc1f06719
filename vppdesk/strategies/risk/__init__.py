"""Energy and reserve with CVaR, demand response and outages."""
