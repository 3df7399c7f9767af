"""A study's own pages, with their placeholders filled in."""

from collections.abc import Iterable

from markupsafe import Markup

from experiments.instructions.wording import money, number, public_title
from experiments.studies.study import Study
from experiments.studies.texts import filled_in, to_html
from experiments.studies.treatments import Treatment


def own_page(study: Study, page: str, treatments: Iterable[Treatment]) -> Markup:
    return Markup(to_html(own_text(study, page, treatments), study.source.files))


def own_text(study: Study, page: str, treatments: Iterable[Treatment]) -> str:
    """Return the study's Markdown with its placeholders filled in.

    If a value differs between the treatments, all of its values are listed.
    """
    each = [_values(study, treatment) for treatment in treatments]
    values = {name: " / ".join(dict.fromkeys(str(v[name]) for v in each)) for name in each[0]}
    return filled_in(study.text(page), values)


def _values(study: Study, treatment: Treatment) -> dict[str, object]:
    game, pay = treatment.file.game, treatment.file.pay
    arm = next(arm for arm in study.arms if any(t.name == treatment.name for t in arm))
    return {
        "title": public_title(study),
        "tasks": treatment.shape[0],
        "assets": treatment.shape[1],
        "team_size": len(treatment.structure.seats),
        "trials": sum(t.file.game.trials for t in arm),
        "practice_trials": game.practice_trials,
        "epsilon": number(game.epsilon),
        "deadline": number(game.deadline or 0),
        "fee": money(pay.purse, pay.fee),
        "per_point": money(pay.purse, pay.per_point),
        "team_percent": number(100 * pay.team_weight),
        "own_percent": number(100 - 100 * pay.team_weight),
    }
