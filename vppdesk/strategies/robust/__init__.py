"""Spinning-reserve blocks, safe against forecast error."""
