"""Keeps the page in step with the spec.

Each change starts a revision. Whatever is shown carries the revision that it is of, so the page knows what is stale.
"""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from ..design.editing import Edits
from ..inputs.display import printable
from ..inputs.errors import FlexcadError
from ..inputs.findings import Level
from ..spec import templates
from . import tasks
from .document import Document, Draft
from .panels import FormPanel, ViewPanel
from .picking import Picker
from .scene import Scene
from .worker import Worker

_PAUSE = 1.0  # seconds without a change, before the finite elements start
_LOOK = 0.15  # between two looks at the disk
_SLOW = 0.4  # a scene that took longer is not drawn for a draft that is already outdated
_STUCK = 10.0  # and any work on one is dropped after this long
_PORT_CHANGES: dict[str, Callable[..., Edits]] = {
    each.__name__: each
    for each in (Picker.click, Picker.toggle, Picker.release, Picker.move, Picker.place, Picker.add, Picker.remove)
}
_BLANK = dict.fromkeys(("form", "fault", "figures", "scene", "animation"))


class Publish(Protocol):
    def __call__(self, **state: Any) -> None: ...


class Session:
    """The page calls the methods in `actions`."""

    def __init__(self, document: Document | None, options: tasks.Options, publish: Publish) -> None:
        self._options, self._publish = options, publish
        self._quick, self._elements, self._builder = Worker(is_urgent=True), Worker(), Worker()
        self._document, self._revision, self._changed, self._changed_at = document, 0, asyncio.Event(), 0.0
        self._inputs, self._view = FormPanel(), ViewPanel()
        self._is_refused, self._is_judged, self._drawing_time = False, asyncio.Event(), 0.0
        self._verifying: asyncio.Task[None] | None = None
        self._building: asyncio.Task[None] | None = None
        self.actions: list[Callable[..., Any]] = [
            *(self.set_field, self.choose, self.change_port, self.revert, self.apply_set_aside, self.drop_set_aside),
            *(self.show, self.save, self.build, self.open_template, self.dismiss),
        ]
        publish(**_BLANK, gallery=[], has_gallery=document is None, building="")
        self._start_revision()

    async def run(self) -> None:
        try:
            if not self._document:
                self._publish(gallery=await self._quick.call(tasks.gallery))
            await asyncio.gather(self._follow_changes(), self._follow_disk())
        finally:
            jobs = [job for job in (self._verifying, self._building) if job and job.cancel()]
            await asyncio.gather(*jobs, return_exceptions=True)
            await asyncio.gather(self._quick.stop(), self._elements.stop(), self._builder.stop())

    def set_field(self, path: str, typed: str) -> int:
        """Gives the revision that has it."""
        for field in self._inputs.form.fields if self._inputs.form else ():
            if field.path == path and self._inputs.may_misplace(field):
                self._notify(
                    "warning", "That list may have changed on disk. Change it in the editor, until the spec loads."
                )
            elif field.path == path:
                self._edit(field.edits(typed), {path: typed})
        return self._revision

    def choose(self, menu: str, name: str) -> None:
        """The spec's own choice comes back as it is written, with any table that it has."""
        if self._inputs.form and (document := self._document):
            keys, is_own = (self._inputs.form.menus[menu].key,), name == self._inputs.own_choices.get(menu)
            if is_own:
                document.keep_only({other: value for other, value in document.edits.items() if other != keys})
            self._edit({} if is_own else {keys: name}, {menu: name})

    async def change_port(self, change: str, *arguments: Any) -> None:
        """Once more if the spec changed meanwhile, as with two quick clicks."""
        with self._noticing():
            while document := self._document:
                draft = document.draft
                edits = await self._quick.call(tasks.change_port, draft, _PORT_CHANGES[change], *arguments)
                if document.draft == draft:
                    return self._edit(edits, {})

    def show(self, name: str) -> None:
        self._view.wanted = name
        self._publish(**self._view.state())

    async def save(self) -> None:
        if await self._is_good() and self._document:
            with self._noticing():
                done = "There was no change to save in" if self._document.is_saved else "Saved"
                self._document.save()
                self._inputs.settle({})
                self._publish(**self._inputs.state())
                self._notify("note", f"{done} {self._document.path}.")
            self._publish_document()

    async def build(self) -> None:
        if await self._is_good() and self._document and (not self._building or self._building.done()):
            self._building = asyncio.create_task(self._build(self._document.draft, self._revision))

    def revert(self) -> None:
        if self._document:
            self._document.keep_only({})
            self._inputs.typed = {}
            self._start_revision()

    def apply_set_aside(self) -> None:
        with self._noticing():
            if self._document:
                misfits = self._document.apply_set_aside()
                self._start_revision()
                if misfits:
                    self._notify("warning", f"Not applied, as the editor changed or moved what each was in: {misfits}.")

    def drop_set_aside(self) -> None:
        if self._document:
            self._document.drop_set_aside()
            self._publish_document()

    def open_template(self, name: str | None) -> None:
        """None goes back to the gallery."""
        self._document = Document.new(name, templates()[name].read_text(encoding="utf-8")) if name else None
        self._inputs, self._view = FormPanel(), ViewPanel()
        self._publish(**_BLANK)
        self._start_revision()

    def dismiss(self) -> None:
        self._publish(notice=None)

    async def _is_good(self) -> bool:
        """A click on a button also ends the typing in a field, so this waits to learn what came of that."""
        while self._document and not self._is_judged.is_set():
            await self._is_judged.wait()
        return not self._is_refused

    def _edit(self, edits: Edits, typed: dict[str, str]) -> None:
        assert self._document
        with self._noticing():
            self._document.edit(edits)
            self._inputs.note(typed)
            self._start_revision()

    def _start_revision(self) -> None:
        self._revision, self._changed_at = self._revision + 1, time.monotonic()
        if self._verifying:
            self._verifying.cancel()
        self._is_judged.clear()
        self._changed.set()
        self._publish(revision=self._revision, typed=self._inputs.typed, elements="", notice=None)
        self._publish_document()

    def _publish_document(self) -> None:
        if not (own := self._document):
            return self._publish(spec=None)
        state = {"is_saved": own.is_saved, "is_changed": own.is_changed, "set_aside": own.set_aside}
        self._publish(spec={"name": printable(own.path.name), **state})

    def _notify(self, level: Level, message: str) -> None:
        self._publish(notice={"level": level, "message": printable(message)})

    @contextmanager
    def _noticing(self) -> Iterator[None]:
        try:
            yield
        except FlexcadError as error:
            self._notify("error", str(error))

    async def _follow_disk(self) -> None:
        while True:
            await asyncio.sleep(_LOOK)
            if document := self._document:
                text, is_new = document.text, document.follow_disk()
                if document.text != text:
                    self._inputs.typed, self._inputs.is_outdated = {}, True
                if document.follow_files() or document.text != text:
                    self._start_revision()
                elif is_new:
                    self._publish_document()

    async def _follow_changes(self) -> None:
        """Only the latest of several."""
        while True:
            await self._changed.wait()
            self._changed.clear()
            if self._document:
                await self._unless_stuck(self._update(self._document, self._document.draft, self._revision))

    async def _unless_stuck(self, work: Awaitable[None]) -> None:
        job = asyncio.ensure_future(work)
        try:
            await asyncio.wait([job], timeout=_STUCK)
            while not job.done() and not self._changed.is_set():
                await asyncio.wait([job], timeout=_LOOK)
        finally:
            job.cancel()
            await asyncio.wait([job])
        if not job.cancelled():
            job.result()

    async def _update(self, document: Document, draft: Draft, revision: int) -> None:
        """The figures come before the picture, which takes longer."""
        try:
            form, fault, files = await self._quick.call(tasks.load, draft)
            document.watch(files)
            figures = await self._quick.call(tasks.analyze, draft) if form and form.has_analytic else None
        except FlexcadError as error:
            form, fault, figures = None, str(error), None
        if document is not self._document:
            return
        self._judge(form, fault, document, revision)
        if figures:
            self._publish(figures=figures | {"revision": revision})
        with self._noticing():
            if not figures:
                self._keep(await self._quick.call(tasks.show_ports, draft), document, revision)
            elif revision == self._revision or self._drawing_time < _SLOW:
                start = time.monotonic()
                self._keep(await self._quick.call(tasks.animate, draft), document, revision)
                self._drawing_time = time.monotonic() - start
        if form and revision == self._revision:
            self._verifying = asyncio.create_task(self._verify(document, draft, revision))

    def _judge(self, form: tasks.Form | None, refusal: str, document: Document, revision: int) -> None:
        is_latest, self._is_refused = revision == self._revision, form is None
        if form:
            self._inputs.form = form
            if is_latest:
                self._inputs.settle(document.edits)
            self._publish(**self._inputs.state(), fault=None)
        else:
            self._publish_fault(refusal, revision, self._inputs.blamed(refusal))
        if is_latest:
            self._is_judged.set()

    def _publish_fault(self, message: str, revision: int, path: str | None = None) -> None:
        fault = {"path": path, "message": printable(message), "revision": revision, "is_refusal": self._is_refused}
        self._publish(fault=fault)

    def _keep(self, scene: Scene | None, document: Document, revision: int) -> None:
        if scene and document is self._document:
            self._view.take(scene, revision)
            self._publish(**self._view.state())

    async def _verify(self, document: Document, draft: Draft, revision: int) -> None:
        await asyncio.sleep(self._changed_at + _PAUSE - time.monotonic())
        self._publish(elements="running")

        def tell(step: str) -> None:
            self._publish(elements=printable(step))

        try:
            figures, scene = await self._elements.call(tasks.verify, draft, self._options, progress=tell)
        except FlexcadError as error:
            self._publish_fault(str(error), revision)
        else:
            self._publish(figures=figures | {"revision": revision})
            self._keep(scene, document, revision)
        self._publish(elements="")

    async def _build(self, draft: Draft, revision: int) -> None:
        def tell(step: str) -> None:
            self._publish(building=printable(step))

        self._publish(building="starting", notice=None)
        with self._noticing():
            built = await self._builder.call(tasks.build, draft, self._options, progress=tell)
            if revision == self._revision:
                self._notify(built.level, built.message)
            else:
                self._notify("warning", f"{built.message} They are of the part before its latest change.")
        await self._builder.stop()  # which frees its memory
        self._publish(building="")
