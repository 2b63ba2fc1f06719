from concurrent.futures import ThreadPoolExecutor

import pytest


@pytest.fixture
def executor():
    """In this process, which saves starting others."""
    with ThreadPoolExecutor(1) as executor:
        yield executor
