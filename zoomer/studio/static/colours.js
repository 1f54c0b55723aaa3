// The numbers of the colouring. The server says which there are, and what control each gets.

import { $, addOptions, element } from "./dom.js";
import { bindFields } from "./forms.js";
import { attempt } from "./notices.js";
import { scene } from "./scene.js";
import { coloursChanged, recolour, shownKeyframe } from "./scope.js";
import { COLOUR, DOUBLING, PLAIN, bindDragged } from "./sliders.js";

// In a scene, a relief of 0 stands for the look's own. This is too faint to see, and stands for none.
const NO_RELIEF = "0.001";
const OWN_RELIEF = "own";
const TRANSPARENT = "transparent";

const shown = () => scene.keyframes[shownKeyframe()];

function change(name, text, gesture) {
  const value = name === "relief" ? reliefText(text) : text;
  return recolour("colouring", { values: { [name]: value }, gesture });
}

function reliefText(typed) {
  if (typed === OWN_RELIEF) return "0";
  return Number(typed) === 0 && shown().colouring.look !== "flat" ? NO_RELIEF : typed;
}

export function startColours(choices) {
  const followers = [];
  for (const control of choices.colouring) {
    $(control.rare ? "rare-colouring" : "usual-colouring").append(labelFor(control, followers));
    if (control.colour) $("rare-colouring").append(transparencySwitch(followers));
  }
  $("colouring-fields").querySelector("[name=relief]:not([type])").dataset.empty = OWN_RELIEF;
  const showFields = bindFields($("colouring-fields"), change);
  coloursChanged.listen(() => {
    const { colouring, relief } = shown();
    const values = { ...colouring, inside: shown().insideColour, relief: colouring.relief === NO_RELIEF ? 0 : relief };
    for (const show of [showFields, ...followers]) show(values);
    for (const field of $("colouring-fields").querySelectorAll("[name]"))
      field.disabled = shown().idle.includes(field.name);
  });
}

/** Switching it off brings back the colour that the inside had, if the page has seen one. */
function transparencySwitch(followers) {
  const box = element("input", { type: "checkbox", role: "switch" });
  let colour = "black";
  box.onchange = attempt(() => change("inside", box.checked ? TRANSPARENT : colour));
  followers.push(({ inside }) => {
    box.checked = shown().colouring.inside === TRANSPARENT;
    if (!box.checked) colour = inside;
  });
  const title = "The inside has an alpha of 0 in a PNG, a WEBM and a MOV, for use in an editor";
  return element("label", { className: "wide switch", title }, "Transparent inside", box);
}

function labelFor({ name, label: text, meaning, slider, options, colour }, followers) {
  const label = element("label", { title: meaning }, text);
  if (slider) {
    const { least: min, most: max, step, doubling } = slider;
    const range = element("input", { type: "range", name, min, max, step, ariaLabel: `${text} slider` });
    const field = element("input", { name, spellcheck: false, ariaLabel: text });
    followers.push(bindDragged(range, doubling ? DOUBLING : PLAIN, change));
    label.className = "slider wide";
    label.append(range, field);
  } else if (colour) {
    label.append(element("input", { type: "color", name }));
    followers.push(bindDragged(label.lastChild, COLOUR, change));
  } else {
    label.append(element(options ? "select" : "input", { name, spellcheck: false }));
    if (options) addOptions(label.lastChild, options);
  }
  return label;
}
