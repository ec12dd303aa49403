"""Serves the page by trame: on loopback, and only to whoever has the secret."""

import asyncio
import os
import secrets
import signal
import sys
import threading
import webbrowser
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from aiohttp import web

from ..inputs.errors import InputError
from .document import Document
from .session import Session
from .tasks import Options

HOST = "127.0.0.1"
_PAGE = Path(__file__).parent / "page"
_OWN_FILES = {
    "serve": {"page": str(_PAGE)},
    "module_scripts": ["page/plugin.js"],
    "styles": ["page/page.css"],
    "vue_use": ["flexcad"],
}
_START = {
    "host": HOST,
    "timeout": 0,  # it waits for a page for ever
    "thread": True,  # which leaves the signals to us
    "exec_mode": "coroutine",
    "open_browser": False,
    "show_connection_info": False,
}
_HEADERS = {
    # The browser itself then refuses the network. Vue compiles its templates in the page, which takes eval.
    "Content-Security-Policy": "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


def view(spec: Path | None, options: Options, port: int, browser: bool) -> None:
    """Until it is interrupted."""
    document = Document.open(spec) if spec else None
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve(document, options, port, browser))


async def _serve(document: Document | None, options: Options, port: int, browser: bool) -> None:
    server = _trame(secret := secrets.token_urlsafe(24))

    def publish(**state: Any) -> None:
        with server.state:
            server.state.update(state)

    session, stopping = Session(document, options, publish), asyncio.Event()
    for action in session.actions:
        server.trigger(action.__name__)(action)
    with suppress(NotImplementedError):  # on Windows, Ctrl-C cancels this task instead
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            asyncio.get_running_loop().add_signal_handler(getattr(signal, name), stopping.set)
    serving = asyncio.ensure_future(server.start(port, **_START))
    await asyncio.wait([serving, server.ready], return_when=asyncio.FIRST_COMPLETED)
    if serving.done():
        error = serving.exception()
        cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
        raise InputError(f"can't listen on port {port}: {cause}; name another with --port, or leave that out")
    url = f"http://{HOST}:{server.port}/index.html?secret={secret}"
    print(url, flush=True)
    if browser:  # in a thread, since one in the terminal returns only when it is closed
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    running = asyncio.create_task(session.run())
    try:
        await asyncio.wait([running, asyncio.create_task(stopping.wait())], return_when=asyncio.FIRST_COMPLETED)
    finally:
        running.cancel()
        with suppress(asyncio.CancelledError):
            await running
        with suppress(TimeoutError):
            await asyncio.wait_for(server.stop(), 2)


def _trame(secret: str) -> Any:
    # Trame takes options from the environment and the command line, and some would open it to others, or write logs.
    for name in [name for name in os.environ if name.startswith(("TRAME_", "WSLINK_"))]:
        del os.environ[name]
    del sys.argv[1:]
    from trame.app import get_server
    from trame_vtk.modules import common
    from trame_vuetify.module import v3

    server = get_server("flexcad", client_type="vue3")
    server.cli.set_defaults(authKey=secret, nowscompress=True)
    for module in (common, v3, _OWN_FILES):
        server.enable_module(module)
    server.state.trame__template_main = (_PAGE / "page.html").read_text(encoding="utf-8")
    server.state.trame__title = "flexcad"
    server.controller.on_server_bind.add(lambda bound: bound.app.middlewares.insert(0, _guard(secret)))
    return server


def _guard(secret: str) -> Any:
    """Trame checks the secret on its socket, which carries all that is the user's. This tells a visitor why."""

    @web.middleware
    async def guard(request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]) -> Any:
        given = request.query.get("secret", "").encode(errors="replace")
        if request.path in ("/", "/index.html") and not secrets.compare_digest(given, secret.encode()):
            raise web.HTTPForbidden(text="Open the whole address that flexcad printed, with its secret.")
        response = await handler(request)
        if not response.prepared:
            # Trame would put the secret in a cookie, which the browser sends to every other port of this machine.
            response.headers.popall("Set-Cookie", None)
            response.headers.update(_HEADERS)
        return response

    return guard
