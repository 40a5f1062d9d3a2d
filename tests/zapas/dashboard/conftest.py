import sys

import pytest


@pytest.fixture(autouse=True)
def _own_main(monkeypatch):
    """Streamlit would leave its script as __main__, for later tests' child processes to run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
