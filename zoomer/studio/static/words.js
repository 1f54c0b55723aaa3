// Numbers as the page shows them. Zooms and centres are text, and may be far beyond a double.

export function clockText(seconds) {
  const tenths = Math.round(seconds * 10);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}

export const workText = ({ text, share }) => (share === null ? text : `${text} ${Math.floor(100 * share)}%`);

export function waitText(seconds) {
  if (seconds < 90) return `${seconds < 20 ? Math.ceil(seconds) : 5 * Math.round(seconds / 5)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function bytesText(bytes) {
  const [unit, name] = bytes >= 1e9 ? [1e9, "GB"] : bytes >= 1e6 ? [1e6, "MB"] : [1e3, "kB"];
  return `${Number((bytes / unit).toPrecision(2))} ${name}`;
}

/** A zoom as its digits, from 1 to under 10, and its power of ten. */
function partsOf(zoom) {
  const [digits, exponent = 0] = zoom.split("e");
  const [leading, shift] = Number(digits).toExponential().split("e");
  return [Number(leading), Number(exponent) + Number(shift)];
}

export function doublingsOf(zoom) {
  const [digits, exponent] = partsOf(zoom);
  return Math.log2(digits) + exponent * Math.log2(10);
}

/** At most so many digits, so that the exponent is always in sight. */
export function shortZoom(zoom, figures) {
  const [digits, exponent] = partsOf(zoom);
  if (Math.abs(exponent) <= Math.max(figures, 3)) return String(Number(Number(zoom).toPrecision(figures)));
  const [leading, carry] = digits.toExponential(figures - 1).split("e");
  return `${Number(leading)}e${exponent + Number(carry)}`;
}

export const zoomText = (zoom) => `${shortZoom(zoom, 2)}×`;

export function shortPoint(point) {
  return point.replace(/(\.\d{5})\d+/g, "$1");
}

/** Long numbers keep their first and last digits, since only the last change from pixel to pixel. */
export const elidedPoint = (point) => point.replace(/(\.\d{3})\d{3,}(\d{5})/g, "$1…$2");

export const powerText = (power) => `z${"⁰¹²³⁴⁵⁶⁷⁸"[power]}`;
