"""The sockets' addresses. Only pages of this site may open them."""

from channels.auth import AuthMiddlewareStack
from channels.routing import URLRouter
from channels.security.websocket import AllowedHostsOriginValidator, WebsocketDenier
from django.urls import path, re_path

from experiments.realtime.consumers import SeatConsumer, StatusConsumer, WatchConsumer

socket_routes = [
    path("ws/v1/play/<slug:token>/", SeatConsumer.as_asgi(), name="play"),
    path("ws/v1/watch/<slug:token>/", AuthMiddlewareStack(WatchConsumer.as_asgi()), name="watch"),
    path("ws/v1/journey/<slug:token>/", StatusConsumer.as_asgi(), name="journey"),
]
sockets = AllowedHostsOriginValidator(
    URLRouter([*socket_routes, re_path("", WebsocketDenier.as_asgi())])
)
