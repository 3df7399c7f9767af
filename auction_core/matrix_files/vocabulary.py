"""These words hint at what a row or a column holds.

No list can cover every language, so the steps go by the numbers first. A known word only lets
them read a file for which they would otherwise ask for an option.
"""

import re

_ID = (
    r"ids?|no|nr|num|number|n[°º]|#|№|index|idx|code|key|names?|nummer|num[eé]ro|n[uú]mero"
    r"|c[oó]digo|codice|matricule|matr[ií]cula|nom|nombre|nome|naam|номер|код|имя"
)
_ID_HEADING = re.compile(
    rf"(?:.*[ _.-])?(?:{_ID})\.?|(?:id|no|nr|n[°º]|№)[ _.-]+\D+|(?-i:.*[a-z]I[Dd])|unnamed: 0"
    r"|.*(?:nummer|编号|序号|工号|編號|番号|번호)|(?:task|job|row)s?(?:id|name|no|nr|number)?"
    r"|assets?|tasks? ?[/\\] ?assets?",
    re.IGNORECASE,
)
_SUBJECT = re.compile(
    r"(?:task|job|worker|employee|person|people|staff|agent|machine|resource|asset|project|student"
    r"|mission|item|row|col|column|from|to|source|target|origin|destination|i|j|var[12]"
    r"|aufgabe|auftrag|arbeiter|mitarbeiter|maschine|ressource|projekt|t[aâ]che|ouvrier|employé"
    r"|tarea|trabajador|empleado|recurso|m[aá]quina|tarefa|trabalhador|funcionário|compito"
    r"|lavoratore|risorsa|taak|medewerker|zadanie|pracownik|uppgift|görev|işçi|задача|работа"
    r"|работник|сотрудник|исполнитель|ресурс|任务|工人|员工|人员|资源|タスク|作業者?|작업자?)(?:e?s|n)?"
    r"|\D{2,40}[/\\]\D{2,40}",  # A corner such as Worker/Job names both sides.
    re.IGNORECASE,
)
_QUANTITY = re.compile(
    r"(?:benefit|cost|value|weight|score|profit|utility|time|distance|price|freq|nutzen|kosten|wert"
    r"|co[uû]t|valeur|bénéfice|cost[eo]|custo|valore?|benef[ií]cio|koszt|стоимость|затраты|выгода"
    r"|成本|收益|效益|费用|コスト|費用|비용)s?(?:[ _(].*)?",
    re.IGNORECASE,
)
_TOTAL = re.compile(
    r"(?:\w+[ _])?(?:totals?|sum)|total[ei]?(?:[ _]\w+)?|subtotals?|all|mean|average|median|Σ|∑"
    r"|\w*summe|gesamt\w*|mittelwert|somme|s[ou]ma|summa|totaal|totalt|razem|celkem|toplam"
    r"|итого|всего|сумма|[合总總][计計]|합계",
    re.IGNORECASE,
)


def heads_ids(cell: str) -> bool:
    """Say whether a heading, such as "Worker ID", is used only above names or ids."""
    return len(cell) < 60 and _ID_HEADING.fullmatch(cell) is not None


def is_id_label(name: str) -> bool:
    """Say whether a name, such as "Task ID", marks ids wherever in the table it stands."""
    return re.fullmatch(r"(?i:(?:.*[ _.-])?id|index)|.*[a-z]I[Dd]", name) is not None


def heads_subjects(cell: str) -> bool:
    """Say whether a heading, such as "Worker", usually stands above the things to be paired."""
    return heads_ids(cell) or _SUBJECT.fullmatch(cell) is not None


def heads_quantities(cell: str) -> bool:
    return _QUANTITY.fullmatch(cell) is not None


def names_a_total(name: str) -> bool:
    return _TOTAL.fullmatch(name.rstrip(":")) is not None


def names_a_statistic(name: str) -> bool:
    """Say whether a name is that of any summary. In a matrix, some of these could name a task."""
    return names_a_total(name) or name.lower().rstrip(":") in ("sd", "std", "min", "max")
