"""A model server on loopback that plays well, or misbehaves as real ones do."""

import json
import re
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

KEY = "sk-test-7f3a9c"


def sensible_reply(prompt):
    """Read the options from the prompt, as a model would, and play the algorithm at ε = 1."""
    question = prompt.rpartition("# Now")[2]
    if "chat message" in question:
        return "I went for my best pair."
    found = re.findall(r"^Choice (\d+) is .*benefit (\S+), price ([\d.]+)", question, re.MULTILINE)
    options = sorted(((float(b) - float(p), -int(n), float(p)) for n, b, p in found), reverse=True)
    if not options:
        listed = re.findall(r"^Choice (\d+) is ", question, re.MULTILINE)
        return json.dumps({"choice": "agree" if "agree" in question else (listed or ["pass"])[0]})
    (best, number, price), (second, other, _) = options[0], options[:2][-1]
    if "propose" in question:
        return json.dumps({"choice": -number, "second": -other if other != number else None})
    move = {"choice": -number, "amount": round(price + best - second + 1, 6)}
    return f"Here is my move:\n```json\n{json.dumps(move)}\n```"


def completion(content, finish_reason="stop", refusal=None):
    message = {"role": "assistant", "content": content, "refusal": refusal}
    choice = {"index": 0, "message": message, "finish_reason": finish_reason}
    return {"choices": [choice], "usage": {"prompt_tokens": 100, "completion_tokens": 10}}


FAULTS = {
    "unreadable": (200, completion("I think that the first one is nice.")),
    "illegal": (200, completion('{"choice": 99, "amount": 5}')),
    "empty": (200, completion(None)),
    "cut": (200, completion('{"choice": 1, "amo', "length")),
    "refused": (200, completion(None, refusal="I cannot help with that.")),
    "rate_limited": (429, {"error": {"message": "Slow down."}}),
    "rejected": (401, {"error": {"message": f"Incorrect API key provided: {KEY}"}}),
    "server_error": (200, "<html>A proxy's page</html>"),
}


class MockModel(ThreadingHTTPServer):
    """`script` has what the next calls get: a key of `FAULTS`, or a text. Then it plays well."""

    request_queue_size = 256

    def __init__(self, seconds=0):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/v1"
        self.environment = {
            "BIDBOARD_MODEL_URL": self.url,
            "BIDBOARD_MODEL_NAME": "mock",
            "BIDBOARD_MODEL_KEY": KEY,
        }
        self.script, self.seconds, self.requests, self.keys = [], seconds, [], []
        self.running = self.most_running = 0
        self.lock = threading.Lock()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """A client that has stopped waiting is no fault of the test's."""


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        server, request = (
            self.server,
            json.loads(self.rfile.read(int(self.headers["Content-Length"]))),
        )
        with server.lock:
            server.requests.append(request)
            server.keys.append(self.headers["Authorization"])
            server.running += 1
            server.most_running = max(server.most_running, server.running)
            step = server.script.pop(0) if server.script else None
        time.sleep(server.seconds)
        reply = step or sensible_reply(request["messages"][0]["content"])
        status, body = FAULTS.get(reply, (200, completion(reply)))
        with server.lock:
            server.running -= 1
        content = (body if isinstance(body, str) else json.dumps(body)).encode()
        self.send_response(status)
        for name, value in {
            "Content-Type": "application/json",
            "Content-Length": len(content),
            "Retry-After": 0,
        }.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        pass
