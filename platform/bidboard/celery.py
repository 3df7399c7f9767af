"""The Celery application: on Redis if there is one, and else on a folder of messages."""

from celery import Celery
from django.conf import settings

app = Celery("bidboard")
app.set_default()
app.conf.update(
    accept_content=["json"],
    task_serializer="json",
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_redirect_stdouts=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
)
if settings.REDIS_URL:
    app.conf.broker_url = settings.REDIS_URL
    # Publishing is a hint, so it gives up at once. Workers reconnect for as long as it takes.
    app.conf.broker_transport_options = {"max_retries": 0, "socket_connect_timeout": 2}
else:
    app.conf.broker_url = "folder://localhost//"
    app.conf.broker_transport = "bidboard.broker:Transport"
    app.conf.broker_transport_options = {
        "folder": str(settings.BIDBOARD_DATA / "queue" / "new"),
        "polling_interval": 0.05,
    }
