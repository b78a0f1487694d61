import { inflateSync } from "node:zlib";
import jsQR from "jsqr";

/** Paints the rectangles of the PDF's first code, and reads it. */
export function firstCodeIn(pdf) {
  const streams = [...pdf.toString("latin1").matchAll(/stream\n([^]*?)\nendstream/g)];
  const pages = streams.map(([, bytes]) => inflateSync(Buffer.from(bytes, "latin1")).toString("latin1"));
  const [bars] = /(^\d+ \d+ \d+ 1 re\n)+/m.exec(pages.join("\n"));
  const [scale, side] = [4, 320];
  const pixels = new Uint8ClampedArray(side * side * 4).fill(255);
  for (const [x, y, length] of bars
    .trim()
    .split("\n")
    .map((bar) => bar.split(" ").map(Number))) {
    for (let row = (y + 4) * scale; row < (y + 5) * scale; row++) {
      pixels.fill(0, (row * side + (x + 4) * scale) * 4, (row * side + (x + 4 + length) * scale) * 4);
    }
  }
  return jsQR(pixels, side, side).data;
}
