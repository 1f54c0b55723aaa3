// Draws the visible part of the timeline: the ticks, the song and its beats, the speed, foreseen flashing,
// and a mark for each keyframe and hold.

import { flashing, flashingChanged } from "./advice.js";
import { $, freshContext, oneAtATime } from "./dom.js";
import { duration, scene } from "./scene.js";
import { ask } from "./server.js";
import { beats, songChanged, songStart, waveform } from "./song.js";
import { pixelsASecond, secondsAt, xOf } from "./track.js";
import { clockText } from "./words.js";

const TICKS = [0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
const TICK_PIXELS = 64;
const [LANE_TOP, BELOW_LANE, BELOW_MARKS] = [22, 66, 54]; // pixels; the cards lie below the marks
const BEAT_PIXELS = 5; // the least between two marks
const SPEED_PIXELS = 4; // between samples
const [LEAST_SAMPLES, MOST_SAMPLES] = [256, 2048];

const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);

let marks = []; // each is {seconds, rest, middle, selected}; `middle` is its card's
let speeds = { key: null, values: [] }; // doublings a second, in even slices of the film

export function startLanes() {
  $("timeline").addEventListener("scroll", draw);
  for (const signal of [songChanged, flashingChanged]) signal.listen(draw);
}

export function showLanes(shown) {
  marks = shown;
  draw();
  fetchSpeeds();
}

const fetchSpeeds = oneAtATime(async () => {
  const wanted = 2 ** Math.ceil(Math.log2((duration() * pixelsASecond()) / SPEED_PIXELS));
  const count = Math.min(Math.max(wanted, LEAST_SAMPLES), MOST_SAMPLES);
  const key = `${scene.pathKey} ${count}`;
  if (key === speeds.key) return;
  speeds = { key, values: (await ask("speeds", { count }).catch(() => ({ speeds: [] }))).speeds };
  draw();
});

function draw() {
  const { clientWidth: width, clientHeight: height, scrollLeft: left } = $("timeline");
  const context = freshContext($("lanes"), width, height);
  Object.assign($("lanes").style, { width: `${width}px`, height: `${height}px` });
  context.translate(-left, 0);
  context.font = `11px ${getComputedStyle(document.body).fontFamily}`;
  const lane = { left, right: left + width, top: LANE_TOP, bottom: height - BELOW_LANE };
  drawTicks(context, lane);
  if (waveform) drawWaveform(context, lane);
  drawBeats(context, lane);
  drawFlashing(context, lane);
  drawSpeed(context, lane);
  drawMarks(context, lane, height - BELOW_MARKS);
}

function drawTicks(context, { left, right, top, bottom }) {
  const least = TICK_PIXELS / pixelsASecond();
  const step = TICKS.find((seconds) => seconds >= least) ?? 3600 * Math.ceil(least / 3600);
  context.textAlign = "center";
  for (let count = Math.max(Math.floor(secondsAt(left) / step), 0); xOf(count * step) < right - 16; count++) {
    const x = Math.round(xOf(count * step));
    context.fillStyle = colour("muted");
    context.fillText(clockText(count * step).slice(0, step < 1 ? undefined : -2), x, 14);
    context.fillStyle = colour("line");
    context.fillRect(x, top, 1, bottom - top);
  }
  context.fillRect(left, bottom, right - left, 1);
}

function drawWaveform(context, { left, right, top, bottom }) {
  const { peaks, rate } = waveform;
  context.fillStyle = colour("sound");
  for (let x = Math.max(left - (left % 2), xOf(0)); x < right; x += 2) {
    const [from, to] = [x, x + 2].map((edge) => Math.floor((songStart() + secondsAt(edge)) * rate));
    const peak = peaks.subarray(from, Math.max(to, from + 1)).reduce((most, each) => Math.max(most, each), 0);
    const height = (peak / 255) * (bottom - top);
    context.globalAlpha = secondsAt(x) < duration() ? 1 : 0.4;
    context.fillRect(x, (top + bottom - height) / 2, 1.5, height);
  }
  context.globalAlpha = 1;
}

/** A stronger beat has a taller mark, and a new section one of full height. In a crowd the strongest stand for all. */
function drawBeats(context, { left, right, top, bottom }) {
  const height = ({ strength, startsSection }) => (startsSection ? bottom - top : 3 + 9 * strength);
  const shown = [];
  for (const beat of beats.filter(({ seconds }) => xOf(seconds) >= left && xOf(seconds) <= right)) {
    const last = shown.at(-1);
    if (!last || xOf(beat.seconds) - xOf(last.seconds) >= BEAT_PIXELS) shown.push(beat);
    else if (height(beat) > height(last)) shown[shown.length - 1] = beat;
  }
  $("lanes").dataset.beats = shown.length;
  context.fillStyle = colour("beat");
  for (const beat of shown) {
    context.globalAlpha = beat.seconds <= duration() ? 0.9 : 0.35;
    context.fillRect(Math.round(xOf(beat.seconds) - 0.5), bottom - height(beat), 1, height(beat));
  }
  context.globalAlpha = 1;
}

function drawFlashing(context, { top, bottom }) {
  context.fillStyle = colour("danger");
  for (const [start, end] of flashing) {
    context.fillRect(xOf(start), top - 3, xOf(end) - xOf(start), 3);
    context.globalAlpha = 0.15;
    context.fillRect(xOf(start), top, xOf(end) - xOf(start), bottom - top);
    context.globalAlpha = 1;
  }
}

function drawSpeed(context, { top, bottom }) {
  const { values } = speeds;
  const fastest = Math.max(...values.map(Math.abs), 0);
  $("lanes").dataset.fastest = fastest;
  $("ruler").title = fastest
    ? `The line is the speed. At its fastest, the zoom doubles ${fastest.toPrecision(2)} times a second`
    : "";
  if (!fastest) return;
  context.beginPath();
  values.forEach((speed, slice) => {
    context.lineTo(
      xOf(((slice + 0.5) / values.length) * duration()),
      bottom - (Math.abs(speed) / fastest) * (bottom - top - 3),
    );
  });
  Object.assign(context, {
    strokeStyle: colour("accent"),
    lineWidth: 1.25,
    lineJoin: "round",
    globalAlpha: 0.85,
  }).stroke();
  context.lineTo(xOf(duration()), bottom);
  context.lineTo(xOf(0), bottom);
  Object.assign(context, { fillStyle: colour("accent"), globalAlpha: 0.09 }).fill();
  context.globalAlpha = 1;
}

function drawMarks(context, { left, right, bottom }, cardTop) {
  const [text, muted, accent] = ["text", "muted", "accent"].map(colour);
  for (const { seconds, rest, middle, selected } of marks) {
    const [x, end, y] = [xOf(seconds), xOf(seconds + rest), bottom + 0.5];
    if (Math.max(end, middle) < left || Math.min(x, middle) > right) continue;
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(middle, cardTop);
    Object.assign(context, { strokeStyle: selected ? accent : muted, lineWidth: 1 }).stroke();
    // A hold draws the diamond out into a bar.
    context.beginPath();
    for (const corner of [
      [x - 4, y],
      [x, y - 4],
      [end, y - 4],
      [end + 4, y],
      [end, y + 4],
      [x, y + 4],
    ])
      context.lineTo(...corner);
    Object.assign(context, { fillStyle: selected ? accent : text }).fill();
  }
}
