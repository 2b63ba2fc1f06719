"""Each strategy's own rules, and its profit by scenario before commitment costs."""
