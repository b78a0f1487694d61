import QRCode from "qrcode";
import { fromBase64 } from "../../client/near/base64";
import { type Card, encode, giftTexts, graphemes, oneLine, QUIET_ZONE, wrap } from "./card";

const MAX_LINE = 48;
const EMS_PER_SMALL_LINE = 24;

const emsOf = (characters: string[]) =>
  characters.reduce((sum, character) => sum + (character >= "\u2e80" || "MWmw@".includes(character) ? 1.05 : 0.62), 0);
const fitsSmall = (line: string) => emsOf(graphemes(line)) <= EMS_PER_SMALL_LINE;

export async function cardPng({ url }: Card): Promise<Uint8Array> {
  // Rows of a code repeat, so the "up" filter alone compresses as well as trying all five.
  const rendererOpts = { filterType: 2, colorType: 0, deflateLevel: 6 };
  // A data URL is the one form of a PNG that the library gives both in Node and in a browser.
  const options = { errorCorrectionLevel: "M", margin: QUIET_ZONE, scale: 8, rendererOpts };
  const dataUrl = await QRCode.toDataURL(url, options as QRCode.QRCodeToDataURLOptions);
  return fromBase64(dataUrl.slice(dataUrl.indexOf(",") + 1));
}

/** The viewer supplies the fonts. */
export function cardSvg({ url, label, caption, gift }: Card): string {
  const { size, bars } = encode(url);
  const width = size + 2 * QUIET_ZONE;
  const path = bars.map(({ x, y, length }) => `M${x + QUIET_ZONE} ${y + QUIET_ZONE}h${length}v1h-${length}z`).join("");
  const lines = [label, caption].map(oneLine).filter(Boolean);
  const smallLines = Object.values(gift ? giftTexts(gift) : {}).flatMap((text) => wrap(text, fitsSmall));
  const smallTop = width + lines.length * 5 + 3;
  const height = gift ? smallTop + smallLines.length * 3 : smallTop - (lines.length > 0 ? 1 : 3);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width * 8}" height="${height * 8}">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<path d="${path}" shape-rendering="crispEdges"/>`,
    ...lines.map((line, i) => svgLine(line, width, width + 3 + i * 5, i === 0 ? 4 : 3)),
    ...smallLines.map((line, i) => svgLine(line, width, smallTop + i * 3, 2.2)),
    "</svg>\n",
  ].join("\n");
}

function svgLine(line: string, width: number, y: number, largest: number): string {
  const all = graphemes(line.slice(0, 1000));
  const shown = all.length > MAX_LINE ? [...all.slice(0, MAX_LINE - 1), "…"] : all;
  const fontSize = Math.min(largest, (width - QUIET_ZONE) / emsOf(shown)).toFixed(2);
  const text = shown.join("").replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<text x="${width / 2}" y="${y}" font-family="sans-serif" font-size="${fontSize}" text-anchor="middle">${text}</text>`;
}
