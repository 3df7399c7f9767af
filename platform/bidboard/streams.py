"""Making standard output and standard error able to hold any name."""

import io
import sys


def use_utf8() -> None:
    """Write UTF-8 to files and pipes, where Windows would use a code page that lacks most letters.

    A terminal keeps its own encoding, because that is the one that it can show.
    """
    for stream, errors in ((sys.stdout, "replace"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors=errors, line_buffering=True)
