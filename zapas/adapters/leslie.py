"""Leslie's method: catch rate on cumulative catch."""

from methods.depletion.assess import leslie
from zapas.adapters.depletion import depletion_adapter

ADAPTER = depletion_adapter("leslie", leslie, "reports.methods.depletion.presentation:LESLIE")
