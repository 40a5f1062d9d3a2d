"""What an adapter says of itself and of its settings."""

from dataclasses import replace

import pytest

from zapas.adapters.registry import adapter
from zapas_core.errors import ZapasError


def test_settings_up_to_a_year_lose_what_is_about_later_years():
    production = adapter("production")
    prior = {"quantity": "b_k", "year": 2010, "median": 0.5, "log_sd": 0.2}
    settings = production.settings(
        first_year=2000, last_year=2020, closed_years=[2005, 2015], status_prior=prior, peels=3
    )
    then = production.up_to(settings, 2010)
    assert (then.last_year, then.closed_years, then.peels) == (2010, [2005], 0)
    assert not then.past_forecasts
    assert then.status_prior == settings.status_prior
    assert production.up_to(settings, 2009).status_prior is None
    with pytest.raises(ZapasError, match="first_year must be before"):
        production.up_to(settings, 2000)


def test_an_open_last_year_stays_open():
    csa = adapter("csa")
    then = csa.up_to(csa.settings(stages=["a", "b", "c"], closed_years=[2015]), 2010)
    assert (then.last_year, then.closed_years, then.peels) == (None, [], 0)


def test_the_table_and_the_predicates_may_follow_the_settings():
    production = adapter("production")
    plain, named = production.settings(), production.settings(series=["a"], catch_where="true")
    choosing = replace(
        production, table_by_settings=lambda s: "published" if s.series else "indices"
    )
    assert [choosing.table(plain), choosing.table(named)] == ["indices", "published"]
    assert production.table(named) == "indices"
    assert production.predicates(named) == [("catches", "true")]
