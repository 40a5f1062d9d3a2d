from functools import cache

import pytest
from streamlit.components.v2 import manifest_scanner

from reports.common.figure_data import heading
from zapas.dashboard.shared import render

# A server looks through the installed packages once, but AppTest would for every page.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)


@pytest.fixture(autouse=True)
def _every_column_has_a_heading(monkeypatch):
    """Of each chart that a page draws. One with none would be missing from the download."""
    offer, unknown = render.offer_chart_data, []

    def checked(data, key, _, name):
        unknown.extend((name, column) for column in data if heading(column, key, _) is None)
        offer(data, key, _, name)

    monkeypatch.setattr(render, "offer_chart_data", checked)
    yield
    assert not unknown
