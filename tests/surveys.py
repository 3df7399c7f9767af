"""Writing surveys as TOML, and answering them."""

import json


def question(name, type="likert", **keys):
    return _table(
        "surveys.questions", {"name": name, "text": f"About {name}?", "type": type, **keys}
    )


def survey(name, *questions, after="consent", **keys):
    return _table("surveys", {"name": name, "after": after, **keys}) + "".join(questions)


def answer(person, answers=(), **named):
    return person.send(**{f"q-{name}": value for name, value in dict(answers, **named).items()})


def _table(heading, keys):
    lines = (f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
    return f"[[{heading}]]\n{''.join(lines)}"
