// The editor of a hybrid's steps. They are only tried out here, until Use these steps starts a film with them.

import { $, addOptions, capitalised, element } from "./dom.js";
import { attempt } from "./notices.js";
import { scene } from "./scene.js";
import { showSketch } from "./sketches.js";
import { powerText } from "./words.js";

const OWN_FOLDS = "own folds";
const DRAG_PIXELS = 6; // a press that moves less is a click
const FOLD_WORDS = { keep: "_", negate: "−_", abs: "|_|", "-abs": "−|_|" }; // _ stands for the part

let named = {}; // the folds of each named formula
let mostSteps = 0;
let steps = []; // each has a power, and the folds before it and after it, as in a scene
let chosen = 0;
let use = null;

const foldsText = ({ before, after }) => `before: [${before.join(", ")}], after: [${after.join(", ")}]`;
const nameOf = (step) => Object.keys(named).find((name) => foldsText(named[name]) === foldsText(step)) ?? OWN_FOLDS;
const labelOf = (step) => `${capitalised(nameOf(step))}, ${powerText(step.power)}`;
const tiles = () => [...$("steps").children];

/** Returns steps as a scene's `fractal`. */
const fractalText = (list) => `[${list.map((step) => `{power: ${step.power}, ${foldsText(step)}}`).join(", ")}]`;

/** `onUse` is given the `fractal` that the user has made. */
export function startSteps(choices, onUse) {
  [named, mostSteps, use] = [choices.namedSteps, choices.mostSteps, onUse];
  for (const name in named) {
    const onclick = () => change({ ...steps[chosen], ...named[name] });
    const caption = element("span", {}, capitalised(name));
    $("step-names").append(element("button", { name, onclick }, element("canvas"), caption));
  }
  $("step-power").append(...choices.power.map((power) => new Option(powerText(power), power)));
  $("step-power").onchange = ({ target }) => change({ ...steps[chosen], power: Number(target.value) });
  for (const list of foldLists()) {
    const { when, part } = list.dataset;
    addOptions(list, Object.keys(FOLD_WORDS));
    for (const option of list.options) option.text = FOLD_WORDS[option.value].replace("_", "xy"[part]);
    list.onchange = () => change({ ...steps[chosen], [when]: steps[chosen][when].with(part, list.value) });
  }
  $("add-step").onclick = () => show(steps.toSpliced(chosen + 1, 0, steps[chosen]), chosen + 1);
  $("remove-step").onclick = remove;
  $("step-earlier").onclick = () => move(chosen - 1);
  $("step-later").onclick = () => move(chosen + 1);
  $("steps").onkeydown = onKey;
  $("steps").onpointerdown = startDrag;
  $("steps-cancel").onclick = () => $("steps-dialog").close();
  $("steps-form").onsubmit = attempt(() => use(fractalText(steps)));
}

const foldLists = () => $("step-folds").querySelectorAll("select[data-when]");

/** A formula of one step gets a second, so that there is a hybrid to look at. */
export function editSteps() {
  const [first, ...others] = scene.formulaSteps;
  const second = { ...first, ...named[nameOf(first) === "mandelbrot" ? "burning-ship" : "mandelbrot"] };
  $("steps-dialog").showModal();
  show(others.length ? scene.formulaSteps : [first, second], others.length ? 0 : 1);
  tiles()[chosen].focus();
}

/** Fills an element with a small picture of each step. */
export function showStepPictures(row, list) {
  row.replaceChildren(...list.map((step) => element("canvas", { title: labelOf(step) })));
  list.forEach((step, number) => showSketch(row.children[number], fractalText([step])));
}

const change = (step) => show(steps.with(chosen, step), chosen);

function remove() {
  if (steps.length > 1) show(steps.toSpliced(chosen, 1), Math.min(chosen, steps.length - 2));
}

function move(place) {
  if (place in steps && place !== chosen) show(steps.toSpliced(chosen, 1).toSpliced(place, 0, steps[chosen]), place);
}

function onKey(event) {
  const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (way && event.shiftKey) move(chosen + way);
  else if (way) chosen + way in steps && show(steps, chosen + way);
  else if (["Delete", "Backspace"].includes(event.key)) remove();
  else return;
  event.preventDefault();
  tiles()[chosen].focus();
}

/** The step that is dragged takes the place of whichever tile the pointer is over. */
function startDrag(press) {
  const number = tiles().indexOf(press.target.closest("button"));
  if (number < 0 || press.button) return;
  show(steps, number);
  const row = $("steps");
  row.setPointerCapture(press.pointerId);
  row.onpointermove = ({ clientX: x, clientY: y }) => {
    if (Math.hypot(x - press.clientX, y - press.clientY) > DRAG_PIXELS) row.classList.add("dragging");
    const boxes = tiles().map((tile) => tile.getBoundingClientRect());
    move(boxes.findIndex(({ left, right, top, bottom }) => left <= x && x <= right && top <= y && y <= bottom));
  };
  row.onlostpointercapture = () => {
    row.onpointermove = null;
    row.classList.remove("dragging");
    tiles()[chosen].focus();
  };
}

function show(list, number) {
  [steps, chosen] = [list, number];
  const step = steps[chosen];
  showSketch($("steps-result"), fractalText(steps));
  showTiles();
  $("step-heading").textContent = `Step ${chosen + 1}`;
  $("step-power").value = step.power;
  for (const each of foldLists()) each.value = step[each.dataset.when][each.dataset.part];
  for (const button of $("step-names").children) {
    button.ariaPressed = button.name === nameOf(step);
    showSketch(button.firstChild, fractalText(steps.with(chosen, { ...step, ...named[button.name] })));
  }
  const impossible = {
    "add-step": steps.length === mostSteps,
    "remove-step": steps.length === 1,
    "step-earlier": chosen === 0,
    "step-later": chosen === steps.length - 1,
  };
  for (const id in impossible) {
    if (impossible[id] && document.activeElement === $(id)) tiles()[chosen].focus(); // or the keyboard would be lost
    $(id).disabled = impossible[id];
  }
}

/** The tiles stay where they are, and take the steps' contents, so that a drag and the focus survive a change. */
function showTiles() {
  for (const tile of tiles().slice(steps.length)) tile.remove();
  while (tiles().length < steps.length) {
    const number = tiles().length;
    const parts = [element("canvas"), element("span")];
    $("steps").append(element("button", { onclick: () => show(steps, number) }, ...parts));
  }
  tiles().forEach((tile, number) => {
    const step = steps[number];
    tile.ariaLabel = tile.title = `Step ${number + 1}: ${labelOf(step)}`;
    tile.ariaPressed = number === chosen;
    tile.tabIndex = number === chosen ? 0 : -1;
    tile.lastChild.textContent = `${number + 1} · ${powerText(step.power)}`;
    showSketch(tile.firstChild, fractalText([step]));
  });
}
