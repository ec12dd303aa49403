"""What the page's form and its 3-D view show. Each gives its share of the page's state."""

import re
from typing import Any

from ..design.editing import Edits
from .form import Field, Menu
from .scene import Scene
from .tasks import Form

_SHOWN = ("path", "label", "group", "text", "number", "unit", "low", "high", "is_whole", "is_default")  # of a field
_PORTS = "ports"  # in the menu of what is shown


class FormPanel:
    """The form of the last good draft, with what has been typed since."""

    def __init__(self) -> None:
        self.form: Form | None = None
        self.typed: dict[str, str] = {}  # by field or menu; the latest comes last
        self.own_choices: dict[str, str] = {}  # that each menu has in the spec on disk
        self.is_outdated = False  # from a change on disk, until the spec has loaded again
        self._refused: tuple[str, str | None] = "", None  # the last refusal, and the field that it stood beside

    def note(self, typed: dict[str, str]) -> None:
        self.typed = {path: text for path, text in self.typed.items() if path not in typed} | typed

    def settle(self, edits: Edits) -> None:
        """Once the form is of the latest draft, which has these edits."""
        menus = self.form.menus if self.form else {}
        self.own_choices |= {key: menu.chosen for key, menu in menus.items() if (menu.key,) not in edits}
        self.typed, self._refused, self.is_outdated = {}, ("", None), False

    def may_misplace(self, field: Field) -> bool:
        """Whether its index in a list may now be another entry's."""
        return self.is_outdated and any(isinstance(key, int) for key in field.keys)

    def blamed(self, refusal: str) -> str | None:
        """The changed field that it names, or else the one whose change first brought it."""
        named, (earlier, path) = re.sub(r"\[(\d+)\]", r".\1", refusal.partition(": ")[0]), self._refused
        if named in self.typed:
            path = named
        elif refusal != earlier or (path and path not in self.typed):
            path = next(reversed(self.typed), None)
        self._refused = refusal, path
        return path

    def _choices(self, key: str, menu: Menu) -> list[str]:
        own = self.own_choices.get(key, menu.chosen)
        return menu.choices if own in menu.choices else [own, *menu.choices]

    def state(self) -> dict[str, Any]:
        if not self.form:
            return {"form": None, "typed": self.typed}
        menus = {
            key: {"chosen": menu.chosen, "choices": self._choices(key, menu)} for key, menu in self.form.menus.items()
        }
        fields = [{key: getattr(field, key) for key in _SHOWN} for field in self.form.fields]
        return {"form": {"fields": fields, "menus": menus, "is_sized": self.form.is_sized}, "typed": self.typed}


class ViewPanel:
    """A part that is read from a file has two scenes: its ports at once, and its motion when it has been solved."""

    def __init__(self) -> None:
        self.wanted = ""  # the choice that was last asked for
        self._ports: Scene | None = None
        self._moving: Scene | None = None
        self._revision = 0

    def take(self, scene: Scene, revision: int) -> None:
        if revision != self._revision:
            self._ports, self._moving, self._revision = None, None, revision
        if _PORTS in scene.surface:
            self._ports = scene
        else:
            self._moving = scene

    def state(self) -> dict[str, Any]:
        """With only the animation that is shown, as all together can be many megabytes."""
        names = [_PORTS] * bool(self._ports) + [*(self._moving.animations if self._moving else ())]
        shown = self.wanted if self.wanted in names else next(iter(names), "")
        if not (scene := self._ports if shown == _PORTS else self._moving):
            return {"scene": None, "animation": None}
        ports = {key: self._ports.surface[key] for key in (_PORTS, "motions")} if self._ports else {}
        own = {"revision": self._revision, "names": names, "shown": shown}
        return {"scene": scene.surface | ports | own, "animation": scene.animations.get(shown)}
