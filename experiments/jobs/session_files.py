"""The jobs that the console keeps of a session. Their files hold its participants' data."""

from experiments.jobs import ledger
from experiments.models import Job, Session


def delete_jobs_of(session: Session) -> None:
    """Delete each job that names the session, such as an analysis that pools it with others."""
    naming = Job.objects.filter(kind__in=["analysis", "launch"], work__contains=f'"{session.code}"')
    for job in session.jobs.all() | naming:
        ledger.delete(job)
