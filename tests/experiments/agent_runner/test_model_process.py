import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import pytest

from experiments.agent_runner.model_process import ModelProcess
from experiments.language_models.server import ModelServer
from tests.model_server import KEY, MockModel
from tests.servers import eventually


def children():
    return [child for child in multiprocessing.active_children() if child.name == "models"]


@pytest.fixture
def mock():
    with MockModel() as server:
        yield server
    for child in children():
        child.kill()
        child.join()


def ask(process, mock, prompt):
    return process.complete(ModelServer(mock.url, "mock", KEY), "mock", prompt, 60, 16)


def test_calls_run_at_once_in_one_process_and_each_gets_its_own_reply(mock):
    process, numbers, mock.seconds = ModelProcess(), range(1, 21), 1
    with ThreadPoolExecutor(len(numbers)) as threads:
        prompts = ["x" * 100_000 + f"\nChoice {number} is free" for number in numbers]
        replies = list(threads.map(lambda prompt: ask(process, mock, prompt), prompts))
    assert [reply.text for reply in replies] == [f'{{"choice": "{n}"}}' for n in numbers]
    assert mock.most_running > 1
    assert len(children()) == 1


def test_if_the_process_dies_its_calls_fail_and_the_next_call_starts_another(mock):
    process, mock.seconds = ModelProcess(), 30
    with ThreadPoolExecutor(1) as threads:
        lost = threads.submit(ask, process, mock, "Hello")
        eventually(lambda: mock.running)
        [child] = children()
        child.kill()
        assert lost.result(20).status == "unreachable"
    mock.seconds = 0
    assert ask(process, mock, "Hello").status == "ok"
