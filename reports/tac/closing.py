"""The sentence that a TAC report closes with, in the customary form."""

from decimal import Decimal

from reports.common.dossier import Dossier
from reports.common.language import NO_BREAK, Language
from reports.tac.settings import ReportSettings
from zapas_core.messages import N_

_SET = N_("It is recommended that the TAC {whose} for {year} be set at {tac}.")
_CLOSED = N_("It is recommended that the TAC {whose} for {year} be set at zero.")
_KEPT = N_("It is recommended that the approved TAC {whose} for {year} be left at {tac}.")
_RAISED = N_(
    "It is recommended that the TAC {whose} for {year} be corrected upwards, from {approved} to "
    "{tac}."
)
_CUT = N_(
    "It is recommended that the TAC {whose} for {year} be corrected downwards, from {approved} to "
    "{tac}."
)


def closing_sentence(dossier: Dossier, settings: ReportSettings, _: Language) -> str:
    """Blank where no TAC is advised."""
    advice = dossier.advice
    if advice is None or advice.tac_t is None:
        return ""
    tac, approved = _amount(advice.tac_t, _), _amount(advice.last_tac_t or 0, _)
    if not advice.correction:
        wording = _SET if advice.tac_t else _CLOSED
    elif tac == approved:
        wording = _KEPT
    else:
        wording = _RAISED if advice.tac_t > (advice.last_tac_t or 0) else _CUT
    whose = _whose(dossier, settings, _)
    return _(wording, whose=whose, year=advice.year, tac=tac, approved=approved)


def _whose(dossier: Dossier, settings: ReportSettings, _: Language) -> str:
    """A name that the stock file does not inflect stands in quotes, where it needs no case."""
    stock = _("of the stock “{stock}”", stock=dossier.name(_))
    zone = _("in the zone “{zone}”", zone=dossier.zone_name(_)) if dossier.zone else ""
    if _.code == "ru":
        stock, zone = settings.of_stock_ru or stock, settings.in_zone_ru or zone
    return f"{stock} {zone}".strip()


def _amount(weight_t: float, _: Language) -> str:
    """Russian orders give thousands of tonnes. No digit of the TAC on page one is lost."""
    if _.code != "ru":
        return f"{_.tonnes(weight_t)}{NO_BREAK}{_.unit('t')}"
    printed = Language("en").tonnes(weight_t).replace(",", "")
    decimals = 3 + len(printed.partition(".")[2])
    return _("{amount} thousand t", amount=_.number(Decimal(printed) / 1000, decimals))
