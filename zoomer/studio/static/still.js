// Saves the view as a picture, and shows beforehand how much of it a size or a paper holds.

import { camera } from "./camera.js";
import { $, addOptions, element, freshContext, isPressed } from "./dom.js";
import { attempt, remark } from "./notices.js";
import { editsDone, scene } from "./scene.js";
import { ask, askPicture } from "./server.js";
import { doublingsOf } from "./words.js";

const LANDSCAPE = "-landscape";
const MILLIMETRES_AN_INCH = 25.4;
const MARGIN = 6; // CSS pixels round the preview
const NOTICEABLE = 0.005; // of a side

let control = null;

export function startStill(choices) {
  $("still").onclick = askForStill;
  $("still-cancel").onclick = () => $("still-dialog").close();
  $("still-form").onsubmit = attempt(saveStill);
  $("still-dialog").onclose = () => control?.abort();
  addOptions($("paper"), choices.paper);
  $("still-size").oninput = preview;
  $("paper").onchange = choosePaper;
  for (const button of $("orientation").children) {
    button.onclick = () => isPressed(button) || turn(button.value === LANDSCAPE);
  }
}

export function askForStill() {
  $("still-size").value ||= scene.video.size;
  $("still-dialog").showModal();
  $("still-size").select();
  preview();
}

const placeNow = async () => (camera.moment ? { time: camera.moment.time } : { view: await camera.settled() });

function choosePaper() {
  const [paper, ending] = [$("paper").value, [...$("orientation").children].find(isPressed)?.value ?? ""];
  $("still-size").value = paper ? paper + ending : scene.pixels.join("x");
  preview();
}

function showOrientation(isLandscape) {
  for (const button of $("orientation").children) button.ariaPressed = (button.value === LANDSCAPE) === isLandscape;
}

function turn(isLandscape) {
  showOrientation(isLandscape);
  if ($("paper").value) return choosePaper();
  $("still-size").value = $("still-size").dataset.turned ?? $("still-size").value;
  preview();
}

async function preview() {
  control?.abort();
  const { signal } = (control = new AbortController());
  $("crop").ariaBusy = "true";
  try {
    const place = await placeNow();
    const framing = await ask("framing", { size: $("still-size").value, ...place }, signal);
    const { width, height, paper } = framing;
    $("paper").value = paper?.replace(LANDSCAPE, "") ?? "";
    $("still-size").dataset.turned = `${height}x${width}`;
    showOrientation(width > height);
    await showCrop(framing, place, signal);
    $("crop").ariaBusy = "false";
  } catch (error) {
    if (!signal.aborted) $("crop-note").textContent = error.message;
  }
}

/** Lays the picture over the view on the screen, of which the rest is dimmed. Sides count in the view's shorter side. */
async function showCrop(framing, place, signal) {
  const isProjected = framing.projection !== "flat";
  const wasProjected = scene.video.projection !== "flat" && "time" in place;
  const zoomedOut = 2 ** (doublingsOf(camera.view.zoom) - doublingsOf(framing.view.zoom));
  const sidesOf = (pixels, scale) => pixels.map((side) => (scale * side) / Math.min(...pixels));
  const picture = sidesOf([framing.width, framing.height], zoomedOut);
  const screen = wasProjected ? picture : sidesOf(scene.pixels, 1);
  const change = wasProjected && !isProjected ? `It is flat, as it lacks the shape of a ${scene.video.projection}.` : "";
  $("crop-note").textContent = `${sizeText(framing)} ${change || cropText(picture, screen)}`;

  const room = [$("crop").clientWidth, $("crop").clientHeight];
  const scale = Math.min(...room.map((side, n) => (side - 2 * MARGIN) / Math.max(picture[n], screen[n])));
  const boxOf = (sides) => [...sides.map((side, n) => (room[n] - scale * side) / 2), ...sides.map((side) => scale * side)];
  const context = freshContext($("crop"), ...room);
  const outline = () => context.strokeRect(...boxOf(picture));
  context.strokeStyle = "#fff";
  context.globalAlpha = 0.3;
  if (!wasProjected) context.drawImage($("picture"), ...boxOf(screen));
  context.globalAlpha = 1;
  outline();

  const [width, height] = picture.map((side) => Math.max(1, Math.round(scale * side * devicePixelRatio)));
  const isFilms = "time" in place && Math.abs(zoomedOut - 1) < NOTICEABLE && isProjected === wasProjected;
  const subject = isFilms ? { ...place, overlay: "keyframe" } : { view: framing.view };
  const { bitmap } = await askPicture("picture", { ...subject, width, height, finish: "fine" }, signal);
  context.drawImage(bitmap, ...boxOf(picture));
  bitmap.close();
  outline();
}

function sizeText({ width, height, pixelsPerInch }) {
  const pixels = `${width} × ${height} pixels`;
  if (!pixelsPerInch) return `${pixels}.`;
  const sides = [width, height].map((side) => Math.round((side / pixelsPerInch) * MILLIMETRES_AN_INCH));
  return `${sides.join(" × ")} mm: ${pixels}, at ${pixelsPerInch} an inch.`;
}

function cropText(picture, screen) {
  const shares = picture.map((side, n) => side / screen[n]);
  const where = (test) => ["at the sides", "above and below"].filter((_, n) => test(shares[n])).join(", and ");
  const [cropped, added] = [where((share) => share < 1 - NOTICEABLE), where((share) => share > 1 + NOTICEABLE)];
  const sentences = [cropped && `The dim parts ${cropped} are cropped.`, added && `It shows more ${added}.`];
  return sentences.filter(Boolean).join(" ") || "Nothing is cropped.";
}

async function saveStill() {
  const size = $("still-size").value;
  await editsDone();
  const place = await placeNow();
  const saving = new AbortController();
  const waiting = remark(`Drawing the picture at ${size}.`, { Cancel: () => saving.abort() }, { lasting: true });
  try {
    const { file, name } = await ask("still", { size, ...place }, saving.signal);
    remark(`Written to ${file}.`, { Download: () => element("a", { href: "still", download: name }).click() });
  } finally {
    waiting.remove();
  }
}
