"""Why a value was refused, in our own words in place of Pydantic's."""

from pydantic_core import ErrorDetails

from zapas_core.errors import ZapasError
from zapas_core.messages import N_, Message, counted, joined, listed

_FORMS = {
    N_("it should be a whole number."): "int_type int_parsing int_from_float int_parsing_size",
    N_("it should be a number."): "float_type float_parsing",
    N_("it should be a finite number."): "finite_number",
    N_("it should be text, in quotes."): "string_type string_unicode path_type",
    N_("it should be true or false."): "bool_type bool_parsing",
    N_("it should be a list, in square brackets."): "list_type tuple_type set_type frozen_set_type",
    N_("it should be a table, as in { name = value }."): "dict_type mapping_type model_type",
    N_("it should be a date, such as 2025-09-14."): (
        "date_type date_parsing date_from_datetime_parsing date_from_datetime_inexact"
    ),
    N_("it should not be empty."): "string_too_short",
}
_BY_TYPE = {name: wording for wording, names in _FORMS.items() for name in names.split()}
_BOUNDS = {
    "gt": N_("it should be greater than {bound:.12g}."),
    "ge": N_("it should be at least {bound:.12g}."),
    "lt": N_("it should be less than {bound:.12g}."),
    "le": N_("it should be at most {bound:.12g}."),
}


def reason(finding: ErrorDetails) -> Message:
    """A clause that can follow a key and a colon, or stand beside a form's field."""
    kind, facts = finding["type"], finding.get("ctx", {})
    if kind == "value_error":
        said = ZapasError(*facts["error"].args).message
        return joined([said, None if said.endswith(".") else "."], "")
    if kind in ("literal_error", "enum"):
        others, _, last = facts["expected"].rpartition(" or ")
        return N_("it should be {choices}.", choices=listed(filter(None, [others, last]), "or"))
    if kind == "too_short":
        return counted(
            "it should have at least {n} item.",
            "it should have at least {n} items.",
            facts["min_length"],
        )
    if kind == "too_long":
        return counted(
            "it should have at most {n} item.",
            "it should have at most {n} items.",
            facts["max_length"],
        )
    if kind == "string_too_long":
        return counted(
            "it should have at most {n} character.",
            "it should have at most {n} characters.",
            facts["max_length"],
        )
    for name in _BOUNDS.keys() & facts.keys():
        return Message(_BOUNDS[name], {"bound": facts[name]})
    return _BY_TYPE.get(kind) or N_("it is not of the form that is needed ({kind}).", kind=kind)
