"""What the server assumes about the internals of Twisted and daphne. Run this on upgrading them."""

import ast
import inspect
import pkgutil
import subprocess
import sys

import pytest

# daphne's server installs a reactor when it is imported, so this runs in a process of its own.
_OVERRIDES = """
import inspect
from bidboard import reactor, connections, graceful, sockets
own = reactor.EagerReactor, connections._Channel, graceful.GracefulServer, sockets.DirectProtocol
print({
    f"{cls.__name__}.{name}": inspect.isbuiltin(original := getattr(cls.__base__, name))
    or len(inspect.signature(method).parameters) == len(inspect.signature(original).parameters)
    for cls in own
    for name, method in vars(cls).items()
    if inspect.isfunction(method) and name != "__init__" and hasattr(cls.__base__, name)
})
"""


def test_each_method_that_is_overridden_is_still_there_with_the_same_arguments():
    printed = subprocess.run([sys.executable, "-c", _OVERRIDES], capture_output=True, check=True)
    assert ast.literal_eval(printed.stdout.decode()) == dict.fromkeys(
        [
            *(f"EagerReactor.{name}" for name in ("seconds", "addWriter", "removeWriter")),
            *(f"_Channel.{name}" for name in ("connectionMade", "connectionLost")),
            *(f"_Channel.{name}" for name in ("allContentReceived", "requestDone")),
            *(f"GracefulServer.{name}" for name in ("listen_success", "create_application")),
            "GracefulServer.kill_all_applications",
            *(f"DirectProtocol.{name}" for name in ("onOpen", "connectionLost", "serverSend")),
        ],
        True,
    )


@pytest.mark.parametrize(
    ("owner", "method", "used"),
    [
        ("twisted.internet.asyncioreactor.AsyncioSelectorReactor", "addWriter", "self._writers"),
        ("twisted.internet.asyncioreactor.AsyncioSelectorReactor", "addWriter", "_readOrWrite"),
        ("twisted.internet.abstract.FileDescriptor", "doWrite", "self.stopWriting()"),
        ("twisted.internet.tcp.Port", "doRead", "self.numberAccepts"),
        ("daphne.ws_protocol.WebSocketProtocol", "handle_reply", "self.serverSend("),
    ],
)
def test_the_internals_still_work_as_the_subclasses_expect(owner, method, used):
    assert used in inspect.getsource(getattr(pkgutil.resolve_name(owner), method))
