"""What the viewer lets in, and what it leaves behind."""

import asyncio
import os
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import aiohttp
import msgpack
import psutil
import pytest
from wslink.chunking import UnChunker, generate_chunks

from tests.support import flexcad, needs_fea, waited
from tests.viewing import Page, viewer


def talk(url, secret, *calls):
    """As a program would, straight to the socket. Gives all that comes back, up to the answer to the last call."""
    with ThreadPoolExecutor() as thread:  # playwright has this one's event loop
        return thread.submit(asyncio.run, _talk(url, secret, calls)).result()


async def _talk(url, secret, calls):
    hello = ("wslink.hello", [{"secret": secret}])
    answers, chunks = [], UnChunker()
    chunks.set_max_message_size(2**28)
    async with aiohttp.ClientSession() as client, client.ws_connect(f"http://{urlsplit(url).netloc}/ws") as link:
        for number, (method, arguments) in enumerate([hello] * (secret is not None) + list(calls)):
            name = f"{'system' if method == 'wslink.hello' else 'rpc'}:c0:{number}"
            for chunk in generate_chunks(
                msgpack.packb({"wslink": "1.0", "id": name, "method": method, "args": arguments}), 0
            ):
                await link.send_bytes(chunk)
            while not answers or answers[-1]["id"] != name:
                answers += filter(None, [chunks.process_chunk(await link.receive_bytes())])
    return answers


def trigger(name, *arguments):
    return "trame.trigger", [name, list(arguments), {}]


@pytest.mark.slow
def test_without_the_secret_nothing_is_read_or_changed(browser, hinge, tmp_path):
    text, attempt = hinge.read_text(), [trigger("set_field", "width", "11"), trigger("save"), ("trame.state.get", [])]
    with viewer(tmp_path, hinge, env=os.environ | {"TRAME_ARGS": "--host 0.0.0.0 --authKey known"}) as process:
        address, _, secret = process.url.partition("?secret=")
        owner = Page(browser, process.url)
        owner.figures()
        assert owner.tab.context.cookies() == []
        for url in (address, f"{address}?secret={secret[:-1]}", address.removesuffix("index.html")):
            stranger = Page(browser, url)
            assert stranger.response.status == 403 and "hinge" not in stranger.tab.content()
        for guess in (None, "", "known", "wslink-secret", secret[:-1]):
            answers = talk(address, guess, *attempt)
            assert all("error" in each for each in answers) and "hinge" not in str(answers)
        assert hinge.read_text() == text and owner.field("width").input_value() == "10"
        listening = [each.laddr.ip for each in psutil.Process(process.pid).net_connections() if each.status == "LISTEN"]
        assert listening == ["127.0.0.1"]

        assert "hinge.toml" in str(talk(address, secret, *attempt))  # so the attempt itself is sound
        assert hinge.read_text() == text.replace("width = 10", "width = 11")
    with viewer(tmp_path, hinge) as again:
        assert len(secret) >= 32 and secret not in again.url


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=lambda stop: stop.name)
def test_no_process_is_left_behind(stop, tmp_path):
    assert flexcad("new", "cross_spring_cylinder", "--out", "tube.toml", cwd=tmp_path).returncode == 0
    with viewer(tmp_path, "tube.toml", start_new_session=True, stderr=subprocess.PIPE) as process:
        talk(process.url, process.url.partition("=")[2], trigger("build"))
        server = psutil.Process(process.pid)
        assert waited(lambda: len(server.children(recursive=True)) == 5)  # three workers, and two of theirs
        family = server.children(recursive=True)
        os.killpg(process.pid, stop)  # as a terminal does
        process.wait()

        def alive():
            return [each for each in family if each.is_running() and each.status() != psutil.STATUS_ZOMBIE]

        assert waited(lambda: not alive(), 60 if stop == signal.SIGKILL else 1)
        if stop == signal.SIGINT:
            assert (process.returncode, process.stdout.read(), process.stderr.read()) == (0, "", "")
            assert os.listdir(tmp_path) == ["tube.toml"]


@pytest.mark.slow
def test_a_port_that_is_taken_is_refused(hinge):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = flexcad("view", hinge, "--no-browser", "--port", port := taken.getsockname()[1])
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(f"error: can't listen on port {port}: Address already in use;")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "cause"),
    [("absent.toml", "can't be read"), ("stage.dxf", "flexcad new --from"), ("mask.gds2", "flexcad new --from")],
)
def test_what_is_no_spec_is_refused(name, cause, tmp_path):
    done = flexcad("view", name, "--no-browser", cwd=tmp_path)
    assert done.returncode == 2 and cause in done.stderr
