// What Open offers: a file, the well-known places with a picture of each, and the bundled scenes.

import { camera } from "./camera.js";
import { $, capitalised, element, showBitmap } from "./dom.js";
import { attempt } from "./notices.js";
import { chooseFile, openInstead } from "./opening.js";
import { scene } from "./scene.js";
import { askPicture } from "./server.js";
import { doublingsOf, zoomText } from "./words.js";

const SIZE = { width: 208, height: 130 };

let places = [];
let control = null;

export function startLibrary(choices) {
  const item = (action, properties, ...children) => {
    const onclick = attempt(() => ($("library").close(), action()));
    return element("button", { onclick, ...properties }, ...children);
  };
  places = choices.places.map((place) => ({ ...place, canvas: element("canvas"), drawnFor: null }));
  for (const { name, fractal, zoom, credit, canvas } of places) {
    const properties = { ariaLabel: name, title: `${zoomText(zoom)}. ${credit}` };
    const go = () => goToPlace(name, fractal);
    $("named-places").append(item(go, properties, canvas, element("span", {}, capitalised(name))));
  }
  for (const name of choices.scenes)
    $("bundled-scenes").append(item(() => openInstead({ scene: name }), {}, capitalised(name)));
  $("open").onclick = showLibrary;
  $("choose-file").onclick = () => ($("library").close(), chooseFile());
  $("library").onclose = () => control?.abort();
}

/** The pictures come one by one while it is open, the shallow ones first. */
export async function showLibrary() {
  $("library").showModal();
  const [{ signal }, key] = [(control = new AbortController()), scene.lookKey];
  for (const place of places.toSorted((one, other) => doublingsOf(one.zoom) - doublingsOf(other.zoom))) {
    if (place.drawnFor === key) continue;
    const picture = await askPicture("postcard", { place: place.name, ...SIZE }, signal).catch(() => null);
    if (!picture) return;
    showBitmap(place.canvas, picture.bitmap);
    place.drawnFor = key;
  }
}

/** In a film of another formula, the place gets a scene of its own. */
const goToPlace = (place, fractal) =>
  scene.planeFractal === fractal && scene.power === 2
    ? camera.locate((view) => ({ view, place }), "brought")
    : openInstead({ place });
