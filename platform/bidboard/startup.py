"""Making Django and the database ready, for the commands that need them."""

import os
import sys
from importlib import import_module

from auction_core.errors import InputError
from bidboard.backups import back_up_before_upgrade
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
                _back_up_if_outdated()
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


def _back_up_if_outdated() -> None:
    """Copy an embedded database that an earlier version has left, before it is migrated."""
    from django.db import connection
    from django.db.migrations.loader import MigrationLoader

    if os.environ.get("DATABASE_URL"):
        return
    loader = MigrationLoader(connection)
    is_in_use = ("experiments", "0001_initial") in loader.applied_migrations
    if is_in_use and loader.graph.nodes.keys() - loader.applied_migrations.keys():
        print(
            f"Upgrading the database. It was copied to {back_up_before_upgrade()} first. Delete "
            "that copy when you are sure of the upgrade, since it holds personal data.",
            file=sys.stderr,
        )
