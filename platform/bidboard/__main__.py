"""Running the `bidboard` command as `python -m bidboard`, for when it is not on the PATH."""

import sys

if __name__ == "__main__":
    if not sys.flags.safe_path:
        # This is the current folder. A user's own celery.py or random.py must not be imported.
        del sys.path[0]
    from bidboard.cli import main

    main()
