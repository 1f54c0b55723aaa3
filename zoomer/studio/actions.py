"""Reads the page's edits. Each action is a function from a request to a change of the scene."""

from collections.abc import Callable
from pathlib import Path

from zoomer.palette import Palette, named_palette
from zoomer.plan import CameraPath
from zoomer.scene import Scene, keys, kinds
from zoomer.scene.editing import Change
from zoomer.studio import edits, pacing, recolouring, soundtrack, views
from zoomer.studio.fields import Fields
from zoomer.studio.fonts import FontFile, installed_font_name
from zoomer.studio.scene_file import SceneFile
from zoomer.studio.uploads import Uploads

# What the page may change. No key that names a file is among them.
SETTINGS = {
    "": ("title",),
    "video": ("size", "fps", "quality", "fade", "counter", "pulse", "projection", "inset"),
    "colouring": tuple(keys.COLOURING),
}
_KEYFRAME_KEYS = ("time", "iterations", "motion", "caption", *views.VIEW_KEYS)


class Actions:
    def __init__(self, file: SceneFile, uploads: Uploads, fields: Fields) -> None:
        self._scene: Scene = file.scene
        self._folder = file.path.parent
        self._uploads = uploads
        self._fields = fields

    def add(self) -> Change:
        scene, fields = self._scene, self._fields
        if "time" not in fields:
            return edits.add_keyframe(scene, views.view_from(fields.part("view")))
        time = min(fields.value("time"), scene.duration)
        view = CameraPath(scene).view(time)
        at_keyframe = any(key.time <= time <= key.departure for key in scene.keyframes)
        return edits.add_keyframe(scene, view if at_keyframe else views.tidied(view), time)

    def keyframe(self) -> Change:
        values = self._fields.part("values").values(views.KEYS, _KEYFRAME_KEYS)
        return edits.change_keyframe(self._scene, self._number("keyframe"), values)

    def delete(self) -> Change:
        return edits.delete_keyframe(self._scene, self._number("keyframe"))

    def formula(self) -> Change:
        return edits.change_formula(self._scene, **self._fields.formula(self._scene.power))

    def dive(self) -> Change:
        return edits.follow_route(self._scene, self._uploads.offered(self._fields, Scene))

    def settings(self) -> Change:
        section = self._fields.choice("section", SETTINGS)
        values = self._fields.part("values").values(keys.SECTIONS.get(section, keys.TOP), SETTINGS[section])
        return edits.change_settings(self._scene, section, values)

    def song(self) -> Change:
        """Puts an uploaded song beside the scene. Without one, the film is silent."""
        if "offer" not in self._fields:
            return soundtrack.change_song(self._scene, None)
        return soundtrack.change_song(
            self._scene, self._uploads.keep(self._uploads.offered(self._fields, Path), self._folder)
        )

    def start(self) -> Change:
        return soundtrack.change_start(self._scene, self._fields.value("soundtrack_start", keys.VIDEO))

    def sync(self) -> Change:
        return soundtrack.change_sync(self._scene, self._fields.flag("sync"))

    def fit(self) -> Change:
        return soundtrack.fit_to_song(self._scene)

    def font(self) -> Change:
        """Chooses an uploaded font, which is put beside the scene, or an installed one by `name`, or else zoomer's."""
        fields = self._fields
        font: Path | str | None = None
        if "offer" in fields:
            font = self._uploads.keep(self._uploads.offered(fields, FontFile).path, self._folder)
        elif "name" in fields:
            font = installed_font_name(fields.text("name"))
        return edits.change_settings(self._scene, "video", {"font": font})

    def pace(self) -> Change:
        scene, number, fields = self._scene, self._number("keyframe"), self._fields
        if "hold" in fields:
            return pacing.change_hold(scene, number, fields.value("hold"))
        if "speed" in fields:
            return pacing.change_speed(scene, number, fields.value("speed"))
        return pacing.change_time(scene, number, fields.value("time"))

    def steady(self) -> Change:
        return pacing.make_steady(self._scene, self._fields.value("speed"))

    def length(self) -> Change:
        length = self._fields.value("length", keys.VIDEO) if "length" in self._fields else None
        return (
            pacing.end_with_song(self._scene)
            if length == kinds.SOUNDTRACK
            else pacing.change_length(self._scene, length)
        )

    def colouring(self) -> Change:
        """For one `keyframe`, or for the whole film as seen `from` one."""
        values = self._fields.part("values").values(keys.COLOURING, SETTINGS["colouring"])
        if "keyframe" in self._fields:
            return recolouring.change_one_colouring(self._scene, self._number("keyframe"), values)
        return recolouring.change_colouring(self._scene, values, self._number("from") if "from" in self._fields else 0)

    def palette(self) -> Change:
        """For one `keyframe`, for all that share the palette of the one that it is seen `from`, or else for all."""
        name = next((name for name in ("keyframe", "from") if name in self._fields), None)
        old = self._scene.keyframes[self._number(name) if name else 0].palette
        if name == "keyframe":
            return edits.change_keyframe(self._scene, self._number(name), {"palette": self._new_palette(old)})
        return edits.change_palette(self._scene, self._new_palette(old), old if name else None)

    def _new_palette(self, old: Palette) -> Palette:
        """Never one from a file that the page names."""
        fields = self._fields
        if "like" in fields:
            return self._scene.keyframes[self._number("like")].palette
        if "offer" in fields:
            return self._uploads.offered(fields, Palette)
        if fields.flag("reverse"):
            return recolouring.reversed_palette(old)
        if "stops" in fields:
            stops = keys.KEYFRAME["palette"].kind.read(fields.rows("stops", 2, 4 * recolouring.MOST_STOPS))
            return Palette(stops.colours, stops.positions, recolouring.editable(old).blend)
        return named_palette(fields.text("name")[:100])

    def _number(self, name: str) -> int:
        return self._fields.whole(name, 0, len(self._scene.keyframes) - 1)


ACTIONS: dict[str, Callable[[Actions], Change]] = {
    name: action for name, action in vars(Actions).items() if not name.startswith("_")
}
