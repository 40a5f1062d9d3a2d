"""JABBA's four cases as inputs of the production model."""

import json
import math

import numpy as np
import pandas as pd

from methods.production.model import FOX_SHAPE, LogNormal, ProductionInput

CASES = ("bet_fox", "bet_pella_m", "swos_schaefer", "whm_pella")
SHAPES = {"bet_fox": FOX_SHAPE, "swos_schaefer": 2.0, "whm_pella": 1.188}


def with_default_priors(catches, indices, se_log, **changes):
    defaults = {
        "variance_groups": tuple(range(indices.shape[1])),
        "k": LogNormal(8 * catches.max(), math.sqrt(math.log(2))),
        "r": LogNormal(0.2, 0.5),
        "psi": LogNormal(0.9, math.sqrt(math.log(1 + 0.25**2))),
    }
    return ProductionInput(catches, indices, se_log, **defaults | changes)


def jabba_case(shared_data, name):
    """The two cases that come without settings take JABBA's defaults."""
    folder = shared_data / "peers" / "production" / name
    catches = pd.read_csv(folder / "catches.csv", index_col="year")["catch_t"]
    wide = pd.read_csv(folder / "indices.csv").pivot(index="year", columns="series")
    wide = wide.reindex(catches.index)
    changes = {"shape": SHAPES.get(name)}
    if name == "bet_pella_m":
        given = json.loads((folder / "settings.json").read_text(encoding="utf-8"))
        for ours, theirs in {"k": "K", "r": "r", "psi": "psi", "shape": "m"}.items():
            changes[ours] = LogNormal(given[theirs]["median"], given[theirs]["log_sd"])
        changes |= {"plim": given["Plim"], "catch_sd": given["catch_error"]["log_sd"]}
    se_log = np.nan_to_num(wide["se_log"].to_numpy())
    return with_default_priors(catches.to_numpy(float), wide["value"].to_numpy(), se_log, **changes)
