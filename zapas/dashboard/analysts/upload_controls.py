"""What the Data page calls the import's options, and the buttons that answer its questions."""

from typing import Any

from reports.common.language import Language
from warehouse.importing import ImportOptions, RefusalError
from warehouse.importing.refusals import QuestionError
from zapas_core.messages import N_, Control

# The options that have a control of their own. The others make a form, under their own names.
CONTROLS = {
    "stock": N_("Stock id"),
    "zone": N_("Zone code of the new stock"),
    "sheet": N_("Sheet of the workbook"),
    "haul_table": N_("Table of all hauls"),
    "map": N_("How the columns were understood"),
    "unit": N_("Unit"),
    "mend": N_("Mended cells"),
    "skip_bad": N_("Load the good rows, and set the bad ones aside"),
    "replace": N_("Let changed figures replace those already loaded"),
    "adds": N_("These rows add to those loaded, and replace none"),
    "replaces": N_("This file takes the place of import"),
}
_ANSWERS = {
    "replace": N_("Replace the loaded figures"),
    "replaces": N_("Replace import {number}, whole"),
    "adds": N_("Add these rows to those loaded"),
}
_MOST_CHOICES = 12
# An option, its value, and the key to set where the option is a table.
_Correction = tuple[str, Any, str | None]


def control_name(_: Language, control: Control) -> str:
    label = _(CONTROLS[control.name]) if control.name in CONTROLS else control.name
    value = None if control.name == "haul_table" else control.value
    return " ".join(filter(None, [_("“{label}”", label=label), value]))


def remedies(refusal: RefusalError, stock: str, _: Language) -> dict[str, _Correction]:
    """Each answer to the import's question, under the label of its button."""
    option, column, choices = refusal.option or "", refusal.column, refusal.choices
    if isinstance(refusal, QuestionError):
        return {
            _(_ANSWERS[name], number=value): (name, value, None) for name, value in refusal.answers
        }
    if option == "skip_bad":
        return {_("Set the bad rows aside"): (option, True, None)}
    if option == "replace":
        return {_(_ANSWERS[option]): (option, True, None)}
    if option == "mend":
        return {_("Take the mends back"): (option, [], None)}
    if option == "add_up":
        return {_("Add up each year's catches"): (option, True, None)}
    if option == "missing":
        figure = choices[0].rpartition("=")[2]
        return {
            _("{figure} stands for no value", figure=figure): (option, choices[0], None),
            _("{figure} was measured", figure=figure): ("real", figure, None),
        }
    if option not in ImportOptions.model_fields or option == "sheet":
        return {}
    if len(choices) > _MOST_CHOICES:
        return {}
    if option == "route":
        return {f"{each} → {stock}": (option, stock, each) for each in choices if stock}
    if option in ("map", "unit"):
        return {f"{column}: {each}": (option, each, column) for each in choices if column}
    return {f"{option}: {each}": (option, each, None) for each in choices}
