"""A folder for each kind of asset, and the protocol that they all answer."""
