// Quick pictures of whole sets, for the steps of a hybrid. They are fetched one by one, and the latest are kept.

import { oneAtATime } from "./dom.js";
import { askPicture } from "./server.js";

const MOST_KEPT = 300;
const MOST_SIDE = 480; // pixels
const FINENESS = 2; // samples to a CSS pixel, each way

const wanted = new Map(); // for each canvas, the request whose picture it still lacks
const kept = new Map(); // bitmaps by request

/** The canvas will show the whole set of a scene's `fractal`. Until then it keeps what it shows. */
export function showSketch(canvas, fractal) {
  const sides = [canvas.clientWidth || 32, canvas.clientHeight || 32];
  const scale = Math.min(FINENESS, MOST_SIDE / Math.max(...sides));
  const [width, height] = sides.map((side) => Math.round(side * scale));
  wanted.set(canvas, JSON.stringify({ fractal, width, height }));
  canvas.ariaBusy = "true";
  drawKept();
  fetchWanted();
}

function drawKept() {
  for (const [canvas, request] of wanted) {
    const bitmap = kept.get(request);
    if (!bitmap) continue;
    [canvas.width, canvas.height] = [bitmap.width, bitmap.height];
    canvas.getContext("2d").drawImage(bitmap, 0, 0);
    canvas.ariaBusy = "false";
    wanted.delete(canvas);
  }
}

const fetchWanted = oneAtATime(async () => {
  while (wanted.size) {
    // The largest is the result, which matters most.
    const [[canvas, request]] = [...wanted].sort(([one], [other]) => other.clientWidth - one.clientWidth);
    // If the studio has stopped, the page says so elsewhere.
    const picture = await askPicture("sketch", JSON.parse(request)).catch(() => null);
    if (picture) kept.set(request, picture.bitmap);
    else if (wanted.get(canvas) === request) wanted.delete(canvas);
    drawKept();
    for (const old of [...kept.keys()].slice(0, -MOST_KEPT)) (kept.get(old).close(), kept.delete(old));
  }
});
