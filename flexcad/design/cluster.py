"""Runs a sweep's solves on a Dask cluster, and says quickly what is wrong with one that can't."""

import logging
import pkgutil
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from ..inputs.errors import FlexcadError, InputError
from ..version import __version__

_ANSWER = 5  # seconds that a scheduler has to answer in
_GRACE = 10  # seconds without any worker, in which one may start or restart


def on_cluster(
    solve: Callable[[str, str], Any], specs: list[str], address: str
) -> Generator[tuple[str, Any], None, None]:
    """Each spec with `solve(spec, version)`, as it finishes. The scheduler gives a lost worker's points to another."""
    try:
        import distributed
    except ImportError:
        raise FlexcadError('a scheduler needs Dask; pip install "dask[distributed]"') from None
    with _connected(address) as client:
        try:
            _check_versions(client)
            waiting = dict(zip(client.map(solve, specs, version=__version__, pure=False), specs))
            finished, staffed = distributed.as_completed(waiting, loop=client.loop), time.monotonic()
            while waiting:
                for future in finished.next_batch(block=False):
                    yield waiting.pop(future), _outcome(client, future)
                if _ask(client, client.scheduler.ncores):
                    staffed = time.monotonic()
                elif waiting and time.monotonic() > staffed + _GRACE:
                    raise FlexcadError(
                        f"the Dask scheduler at {address} has had no workers for {_GRACE} s; "
                        f"start one with `dask worker {address}`"
                    )
                time.sleep(0.2)
        except (OSError, CancelledError):
            raise FlexcadError(f"the Dask scheduler at {address} was lost; start it again") from None


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    import distributed

    # Dask logs pages of tracebacks about each fault that is reported here in one line.
    logger = logging.getLogger("distributed.client")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        try:
            client = distributed.Client(address, timeout=_ANSWER, set_as_default=False)
        except (OSError, ValueError) as error:
            cause = str(error).splitlines()[0] if str(error) else "it timed out"
            raise InputError(
                f"no Dask scheduler answers at {address} ({cause}); start one with `dask scheduler`"
            ) from None
        try:
            yield client
        finally:
            with suppress(OSError, CancelledError):
                client.close(timeout=2)
    finally:
        logger.disabled = was_disabled


def _ask(client: Any, question: Any, **arguments: Any) -> Any:
    return client.sync(question, callback_timeout=3 * _ANSWER, **arguments)


def _check_versions(client: Any) -> None:
    """The scheduler needs flexcad too, since it unpacks each task."""
    question = pkgutil.resolve_name, "flexcad:__version__"  # which a node can answer without flexcad
    try:
        versions = {"scheduler": client.run_on_scheduler(*question)}
    except ImportError as error:
        versions = {"scheduler": error}
    versions |= {f"worker at {name}": found for name, found in client.run(*question, on_error="return").items()}
    for node, version in versions.items():
        # A worker that can't be reached is the scheduler's to drop.
        if version != __version__ and not isinstance(version, OSError):
            has = f"flexcad {version}" if isinstance(version, str) else "no flexcad"
            raise FlexcadError(f"the Dask {node} has {has}; install flexcad {__version__} there, as it is here")


def _outcome(client: Any, future: Any) -> Any:
    try:
        return future.result(timeout=3 * _ANSWER)
    except CancelledError:
        raise
    except Exception as fault:
        _check_versions(client)  # a worker may have joined since
        return {"reason": f"unverified: {fault}"}
