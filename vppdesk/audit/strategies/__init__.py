"""Each strategy's own rules."""
