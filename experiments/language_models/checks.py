"""Finding out beforehand whether a study's models can be reached."""

from experiments.language_models.completions import complete
from experiments.language_models.server import ModelServer, model_server
from experiments.studies.study import Study

_SECONDS = 15
_ADVICE = {
    "unreachable": "Nothing answers at the server's address. Check it, and that the server runs.",
    "timeout": f"The server gave no reply within {_SECONDS} s. It may still be loading the model.",
    "rejected": "The server refused. Check the key, the model's name, and the address's /v1.",
    "rate_limited": "The server says that its rate limit or your credit is used up.",
    "server_error": "The server answered with an error, or not as a model server does.",
}


def fault_of(server: ModelServer, model: str) -> str | None:
    """Ask the model for one word. Return what is wrong, or None if it answers."""
    if not server.url:
        return "No server is set. Set one on the console's Model page, or with BIDBOARD_MODEL_URL."
    if not model:
        return "No model is named. Name one on the Model page, or with BIDBOARD_MODEL_NAME."
    return _ADVICE.get(complete(server, model, "Reply with the word OK.", _SECONDS, 16).status)


def model_warnings(study: Study) -> list[str]:
    server = model_server()
    models = (t.file.agents.model or server.name for t in study.treatments if t.agents.uses_model)
    faults = dict.fromkeys(fault_of(server, model) for model in dict.fromkeys(models))
    return [
        f"No model can be reached, so a fallback would play for it, and it would be silent. {fault}"
        for fault in faults
        if fault
    ]
