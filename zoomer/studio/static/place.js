// The view as numbers: typing, copying and pasting them, and the formula.

import { camera } from "./camera.js";
import { $, capitalised, isPressed } from "./dom.js";
import { bindFields } from "./forms.js";
import { toggleJulia } from "./julia.js";
import { mayStartAfresh, select } from "./keyframes.js";
import { attempt, remark } from "./notices.js";
import { edit, scene, sceneChanged } from "./scene.js";
import { editSteps, showStepPictures, startSteps } from "./steps.js";
import { powerText, shortZoom } from "./words.js";

const FIELD_FIGURES = 6;
const HYBRID = "hybrid";

export function startPlace(choices) {
  const show = bindFields($("view-fields"), (name, text) => {
    if (/^\s*(- )?[a-z]+\s*[:=]/im.test(text)) return paste(text);
    return camera.locate((view) => ({ view: { ...view, [name]: text } }));
  });
  camera.changed.listen(() => {
    show({ ...camera.view, zoom: shortZoom(camera.view.zoom, FIELD_FIGURES) });
    showFormula();
    $("depth").textContent = `${shortZoom(camera.view.zoom, 3)}×`;
    $("constant").hidden = !camera.view.julia;
  });
  sceneChanged.listen((before) => {
    showFormula();
    $("hybrid-steps").ariaLabel = capitalised(scene.formulaName);
    if (scene.formulaName !== before?.formulaName) showStepPictures($("hybrid-steps"), hasSteps() ? scene.formulaSteps : []);
  });
  startSteps(choices, (fractal) => startAfresh({ fractal }));
  $("edit-steps").onclick = editSteps;

  $("whole").onclick = showWholeSet;
  $("formula").append(...choices.fractal.map((name) => new Option(capitalised(name), name)));
  $("formula").append(new Option("Hybrid…", HYBRID));
  $("formula").onchange = attempt(({ target }) => changeFormula(target.value));
  $("power").append(...choices.power.map((power) => new Option(powerText(power), power)));
  $("power").onchange = attempt(({ target }) => startAfresh({ fractal: scene.planeFractal, power: target.value }));
  $("copy").onclick = attempt(async () => {
    await navigator.clipboard.writeText(viewText(await camera.settled()));
    remark("Copied, as lines for a keyframe.");
  });
  $("paste").onclick = attempt(async () => {
    const text = await navigator.clipboard.readText().catch(() => null);
    return text === null ? remark("The browser keeps the clipboard to itself. Press Ctrl+V instead.") : paste(text);
  });
  document.addEventListener("copy", (event) => {
    if (isTextBox(event.target) || !getSelection().isCollapsed) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", viewText(camera.view));
    remark("Copied, as lines for a keyframe.");
  });
  document.addEventListener("paste", (event) => {
    if (!isTextBox(event.target)) attempt(paste)(event.clipboardData.getData("text/plain"));
  });
}

export const isTextBox = (target) => target.matches?.("input:not([type]), textarea");

export function showWholeSet() {
  const { julia } = camera.view;
  camera.goToView(julia ? { ...scene.wholeSets.julia, julia } : scene.wholeSets.mandelbrot);
}

async function changeFormula(fractal) {
  showFormula();
  if (fractal === HYBRID) return editSteps();
  if (fractal === "julia") return camera.view.julia || isPressed($("julia")) || toggleJulia();
  if (fractal === scene.planeFractal) return camera.view.julia && toggleJulia();
  await startAfresh({ fractal });
}

/** A view of one formula means nothing in another. */
async function startAfresh(formula) {
  showFormula();
  if (!(await mayStartAfresh("A film has one formula"))) return;
  await edit("formula", formula);
  select(0);
}

const hasSteps = () => scene.planeFractal.startsWith("[");

function showFormula() {
  const name = camera.view.julia && scene.planeFractal === "mandelbrot" ? "julia" : scene.planeFractal;
  $("formula").value = hasSteps() ? HYBRID : name;
  $("hybrid").hidden = !hasSteps();
  $("power").hidden = hasSteps();
  $("power").value = scene.power;
}

const viewText = (view) =>
  Object.entries(view)
    .map(([name, text]) => `${name}: ${text}\n`)
    .join("");

const paste = (text) => camera.locate((view) => ({ view, paste: text }), "brought");
