"""What a run's estimates are called. Symbols, such as K or AIC, need no words."""

from reports.common.language import Language
from reports.methods.csa import state_space
from zapas_core.messages import N_

_WORDS = {
    "abundance": N_("Abundance"),
    "biomass": N_("Biomass"),
    "catchability": N_("Catchability q"),
    "density": N_("Density"),
    "deviance_explained": N_("Deviance explained"),
    "dispersion": N_("Dispersion"),
    "exploitation_rate": N_("Exploitation rate"),
    "fished_area": N_("Fished area"),
    "index": N_("Index"),
    "large_claw_share": N_("Share with large claws"),
    "legal_share": N_("Legal share"),
    "mean_size": N_("Mean size"),
    "mean_weight": N_("Mean weight"),
    "moult_probability": N_("Probability of a moult, p"),
    "natural_mortality": N_("Natural mortality M, per year"),
    "net_flow": N_("Net inflow"),
    "predicted_index": N_("Forecast of the index"),
    "recruit_ratio": N_("Recruits per pre-recruit, g"),
    "sigma_index": N_("Additional index error τ"),
    "sigma_survey": N_("Survey error σ, log scale"),
    "stage_correlation": N_("Correlation of the stages' survey errors"),
    "terminal_moult_probability": N_("Probability that a moult is terminal, r"),
    "yearly_mortality": N_("Natural mortality M, per year"),
    **state_space.PARAMETERS,
}


def quantity_in_words(name: str, _: Language) -> str:
    """With its name in the table `estimates`, by which settings and SQL ask for it."""
    return f"{_(_WORDS[name])} · {name}" if name in _WORDS else name
