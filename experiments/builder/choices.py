"""The choices of a setting that depend on the rest of the study, even of one with mistakes."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from auction_core.errors import InputError
from experiments.builder.declarations import Declaration, declaration_of
from experiments.builder.factors import factors_of, level_label
from experiments.builder.places import Address, Parsed, is_list_of_sections, value_at
from experiments.studies.measures import COMPARED, label, scale_measure
from experiments.studies.surveys import Survey
from experiments.studies.validation_errors import validated


def choices_for(declared: Declaration, address: Address, parsed: Parsed) -> dict[str, str]:
    match declared.hints.choices_from:
        case "measures":
            return _scales(parsed) | COMPARED
        case "levels":
            return {
                f"{name}={level}": f"{declaration_of(name).label}: {level_label(name, level)}"
                for name, factor in factors_of(parsed).items()
                for level in factor.level_names
            }
        case "questions":
            return dict(_other_questions(parsed, address))
    return declared.choices or ({"false": "No", "true": "Yes"} if "flag" in declared.kinds else {})


def _scales(parsed: Parsed) -> dict[str, str]:
    """The surveys' scales, each by its plain name unless another has the same."""
    found: dict[str, str] = {}
    for given in _items(parsed, ("surveys",)):
        with suppress(InputError):
            survey = validated(Survey, given)
            found |= {scale_measure(survey.name, scale): scale for scale in survey.outcomes}
    uses = Counter([*found.values(), *COMPARED])
    return {scale if uses[scale] == 1 else full: label(full) for full, scale in found.items()}


def _other_questions(parsed: Parsed, address: Address) -> Iterator[tuple[str, str]]:
    """Yield the questions before the one at this address, and those of the other surveys."""
    _, own_survey, _, own_position, _ = address
    for index, survey in enumerate(_items(parsed, ("surveys",))):
        prefix = "" if index == own_survey else f"{survey.get('name')}."
        for position, question in enumerate(_items(survey, ("questions",))):
            if index != own_survey or position < int(own_position):
                name = f"{prefix}{question.get('name')}"
                yield name, f"{name}: {str(question.get('text', ''))[:60]}"


def _items(parsed: Parsed, address: Address) -> list[Parsed]:
    return found if is_list_of_sections(found := value_at(parsed, address)) else []
