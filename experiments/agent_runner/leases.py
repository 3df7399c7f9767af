"""Which server runs a trial's slow agents.

A lease saves the work of thinking twice. It lasts for as long as its server has a heartbeat, so a
killed server's turns pass to another. If two servers do think at once, only one move is accepted.
"""

from datetime import datetime

from django.db.models import Q

from experiments.models import Server, Trial
from experiments.trials.heartbeat import DEAD_AFTER


def take(trial: int, server: str, now: datetime) -> bool:
    """Lease the trial's turns if no living server has them. Returns whether this one has them."""
    living = Server.objects.filter(seen_at__gte=now - DEAD_AFTER).values("name")
    row = Trial.objects.filter(pk=trial)
    if row.filter(agent_server=server).exists():
        return True
    free = row.filter(~Q(agent_server__in=living))
    return free.exists() and bool(free.update(agent_server=server))
