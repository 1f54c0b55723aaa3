// Files that are chosen or dropped, and going over to another scene.

import { camera } from "./camera.js";
import { $, addOptions, element } from "./dom.js";
import { attempt, choose, remark } from "./notices.js";
import { usePalette } from "./palettes.js";
import { settleScene } from "./saving.js";
import { edit, openScene, scene } from "./scene.js";
import { upload } from "./server.js";
import { fitToSong } from "./song.js";
import { setWarnings } from "./warnings.js";
import { bytesText } from "./words.js";

let uploads = null; // the endings of each kind of file, and the limit

export function startOpening(choices) {
  uploads = choices.uploads;
  $("new").onclick = attempt(() => openInstead({ blank: true }));
  $("chooser").onchange = ({ target }) => {
    openFiles([...target.files]);
    target.value = "";
  };
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  document.addEventListener(
    "dragover",
    (event) => hasFiles(event) && (event.preventDefault(), ($("drop").hidden = false)),
  );
  document.addEventListener("dragleave", (event) => event.relatedTarget || ($("drop").hidden = true));
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    $("drop").hidden = true;
    $("library").close();
    openFiles([...event.dataTransfer.files]);
  });
}

/** `kind` is "palette" or "song", or left out for any file. */
export function chooseFile(kind = undefined) {
  $("chooser").accept = uploads[kind]?.join() ?? "";
  $("chooser").click();
}

const isOf = (kind, file) => uploads[kind].some((ending) => file.name.toLowerCase().endsWith(ending));
const isPart = (file) => ["palette", "song", "font"].some((kind) => isOf(kind, file));

/** A scene may name the palettes, the song and the font that come with it, so they go first. */
const openFiles = attempt(async (files) => {
  const [parts, scenes] = [files.filter(isPart), files.filter((file) => !isPart(file))];
  const large = files.find(({ size }) => size > uploads.mostBytes);
  if (large) throw new Error(`${large.name} is larger than the limit of ${bytesText(uploads.mostBytes)}.`);
  if (scenes.length > 1) throw new Error("Open one scene or location at a time.");
  for (const file of parts) {
    await (scenes.length ? upload(file) : useFile(file));
  }
  if (scenes.length) await useFile(scenes[0]);
});

async function useFile(file, query = {}) {
  const found = await upload(file, query);
  if (found.kind === "palette") return usePalette({ offer: found.offer });
  if (found.kind === "song") return useSong(found.offer);
  if (found.kind === "font") return edit("font", { offer: found.offer });
  if (found.kind === "scene") return useScene(file.name, found);
  const list = element("select", { ariaLabel: "Entry" });
  addOptions(list, found.entries);
  const question = element("span", {}, `${file.name} holds ${found.entries.length} entries.`, list);
  if ((await choose(question, "Open this one")) !== "Cancel") await useFile(file, { entry: list.value });
}

async function useSong(offer) {
  const { video } = await edit("song", { offer });
  remark(
    `${scene.song.name} is beside the scene now.`,
    scene.duration && video.length !== "soundtrack" ? { "Fit the film to it": fitToSong } : {},
  );
}

async function useScene(name, { offer, view, hasSameFormula, warnings }) {
  const [going, opening] = ["Go to its place", "Open it as a new scene"];
  const hasFilm = scene.keyframes.length > 1 && hasSameFormula;
  const choice = hasFilm ? await choose(`What should become of ${name}?`, going, opening) : opening;
  if (choice === going) (camera.goToView(view, "brought"), setWarnings("place", warnings));
  if (choice === opening && (await openInstead({ offer }))) setWarnings("opening", warnings);
}

/** Resolves to whether it was opened. The scene that is left keeps its file. */
export async function openInstead(fields) {
  return (await settleScene()) && Boolean(await openScene(fields));
}
