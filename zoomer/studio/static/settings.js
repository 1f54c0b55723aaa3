// The film's own settings, and the scene's text.

import { $, addOptions } from "./dom.js";
import { bindFields } from "./forms.js";
import { attempt } from "./notices.js";
import { edit, scene, sceneChanged } from "./scene.js";

const MOST_SHOWN = 100_000; // characters

const setVideo = (values) => edit("settings", { section: "video", values });
const PACING = { length: (length) => edit("length", { length }), speed: (speed) => edit("steady", { speed }) };

export function startSettings(choices) {
  addOptions($("sizes"), choices.size);
  addOptions($("film-fields").querySelector("[name=quality]"), choices.quality);
  const show = bindFields($("film-fields"), (name, text) => PACING[name]?.(text) ?? setVideo({ [name]: text }));
  const showFont = bindFields($("font"), (_, name) => edit("font", { name }));
  $("counter").onchange = attempt(({ target }) => setVideo({ counter: String(target.checked) }));
  $("map").onchange = attempt(({ target }) => setVideo({ inset: String(target.checked) }));
  for (const button of $("shapes").children) button.onclick = attempt(() => setVideo(frameFor(button)));
  sceneChanged.listen(() => {
    show({ ...scene.video, length: Number(scene.duration.toFixed(2)), speed: scene.steadySpeed });
    showFont(scene);
    $("counter").checked = Boolean(scene.counter);
    $("map").checked = Boolean(scene.inset);
    $("map").disabled = scene.video.projection !== "flat";
    for (const name in PACING) $("film-fields").querySelector(`[name=${name}]`).disabled = !scene.duration;
    for (const button of $("shapes").children) {
      const { size, projection } = frameFor(button);
      button.ariaPressed = projection === scene.video.projection && size === scene.pixels.join("x");
    }
    $("text").textContent = scene.text.length > MOST_SHOWN ? `${scene.text.slice(0, MOST_SHOWN)}…` : scene.text;
  });
}

/** Returns a shape's size and projection. The shorter side stays, and with it what a zoom means. */
function frameFor({ dataset: { shape, projection = "flat" } }) {
  const shorter = 2 * Math.round(Math.min(...scene.pixels) / 2);
  const sides = shape.split(":");
  const size = sides.map((side) => 2 * Math.round((shorter * side) / Math.min(...sides) / 2)).join("x");
  return { size, projection };
}
