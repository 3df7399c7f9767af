"""The sockets' addresses. Only pages of this site may open them."""

from channels.auth import AuthMiddlewareStack
from channels.routing import URLRouter
from channels.security.websocket import AllowedHostsOriginValidator, WebsocketDenier
from django.urls import path, re_path

from experiments.live.consumers import JourneyConsumer, SeatConsumer, WatchConsumer

sockets = AllowedHostsOriginValidator(
    URLRouter(
        [
            path("ws/v1/play/<slug:token>/", SeatConsumer.as_asgi()),
            path("ws/v1/watch/<slug:token>/", AuthMiddlewareStack(WatchConsumer.as_asgi())),
            path("ws/v1/journey/<slug:token>/", JourneyConsumer.as_asgi()),
            re_path("", WebsocketDenier.as_asgi()),
        ]
    )
)
