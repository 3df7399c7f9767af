"""Making Django and the database ready, for the commands that need them."""

import os
from importlib import import_module

from auction_core.errors import InputError
from bidboard.data_folder import setup_lock


def start_django(migrate: bool = True) -> None:
    """Set Django up, and bring the database up to date."""
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import call_command
    from django.db import Error, connections

    os.environ["DJANGO_SETTINGS_MODULE"] = "bidboard.settings"
    try:
        django.setup()
        import_module("bidboard.celery")  # So that tasks are sent through our broker.
        if migrate:
            with setup_lock():
                call_command("migrate", verbosity=0, skip_checks=True)
    except ImproperlyConfigured as error:
        raise InputError(
            f"{error}. For PostgreSQL, run this in bidboard's folder: pip install '.[postgres]'"
        ) from None
    except Error as error:
        where = "DATABASE_URL" if os.environ.get("DATABASE_URL") else "BIDBOARD_DATA"
        cause = " ".join(str(error).split())
        raise InputError(f"The database cannot be used: {cause}. Check {where}.") from None
    connections.close_all()
