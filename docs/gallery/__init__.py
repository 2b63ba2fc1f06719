"""The papers' studies, made on the examples. `python -m docs.gallery` writes their page."""
