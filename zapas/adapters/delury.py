"""DeLury's method: log catch rate on cumulative effort."""

from methods.depletion.assess import delury
from zapas.adapters.depletion import depletion_adapter

ADAPTER = depletion_adapter("delury", delury, "reports.methods.depletion.presentation:DELURY")
