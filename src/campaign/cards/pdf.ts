import PDFDocument from "pdfkit";
import { toBytes } from "pdfkit/output";
import { yieldToEvents } from "../progress";
import { type Card, type CardGift, type Code, encode, giftTexts, QUIET_ZONE } from "./card";
import { openPicture } from "./picture";
import type { CardSheets, SheetOptions } from "./sheets";
import { Typesetter } from "./typesetter";

/** All lengths are in points. */
const PAPER = { a4: [595.28, 841.89], letter: [612, 792] } as const;
const MARGIN = 30;
const COLUMNS = 3;
const ROWS = 3;
const CODE_SIDE = 126;
const PADDING = 10;
const PICTURE_WIDTH = 52;
const LINE_SPACING = 1.25;
/** A longer message is set smaller, and then cut short. */
const MESSAGE_STYLES = [
  { size: 8, mostLines: 4 },
  { size: 6, mostLines: 8 },
] as const;

interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

interface Sheet {
  pdf: PDFKit.PDFDocument;
  typesetter: Typesetter;
  title: string;
  picture?: PDFKit.Mixins.ImageSrc;
}

/** Begins a PDF that has no page yet. */
export function openSheet(options: SheetOptions) {
  const { font, extraFonts = [], paper = "a4", title = "Scan to claim" } = options;
  const size = PAPER[paper];
  // With no font named, PDFKit would load Helvetica, which its browser build does not have.
  const pdf = new PDFDocument({ size: [...size], margin: 0, autoFirstPage: false, font: "" });
  const typesetter = new Typesetter(pdf, font, extraFonts);
  const sheet: Sheet = { pdf, typesetter, title, picture: options.picture && openPicture(pdf, options.picture) };
  const bytes = toBytes(pdf);
  async function finish(): Promise<CardSheets> {
    pdf.end();
    return { pdf: await bytes, unprintable: [...typesetter.unprintable] };
  }
  return { ...sheet, size, finish };
}

export async function drawSheets(cards: Card[], options: SheetOptions): Promise<CardSheets> {
  const { onProgress } = options;
  const sheet = openSheet(options);
  const { pdf, size } = sheet;
  const width = (size[0] - 2 * MARGIN) / COLUMNS;
  const height = (size[1] - 2 * MARGIN) / ROWS;
  onProgress?.({ stage: "draw-cards", done: 0, total: cards.length });
  for (const [index, card] of cards.entries()) {
    const place = index % (COLUMNS * ROWS);
    if (place === 0) {
      await yieldToEvents();
      pdf.addPage();
    }
    const box = { x: MARGIN + (place % COLUMNS) * width, y: MARGIN + Math.floor(place / COLUMNS) * height };
    pdf.rect(box.x, box.y, width, height).lineWidth(0.3).stroke("#bbb");
    if (card.gift) drawGiftCard(sheet, card, card.gift, { ...box, width, height });
    else drawCard(sheet, card, { ...box, width, height });
    onProgress?.({ stage: "draw-cards", done: index + 1, total: cards.length });
  }
  return sheet.finish();
}

const lineDrawer =
  ({ pdf, typesetter }: Sheet, box: Box) =>
  (text: string, baseline: number, size: number, colour: string) => {
    pdf.fillColor(colour);
    typesetter.draw(text, { x: box.x + box.width / 2, baseline, size, width: box.width - 2 * PADDING });
  };

function drawCard(sheet: Sheet, card: Card, box: Box): void {
  const codeTop = box.y + (box.height - CODE_SIDE) / 2 - 16;
  const line = lineDrawer(sheet, box);
  line(sheet.title, codeTop - 16, 11, "#000");
  drawCode(sheet.pdf, encode(card.url), box.x + (box.width - CODE_SIDE) / 2, codeTop, CODE_SIDE);
  line(card.label, codeTop + CODE_SIDE + 25, 12, "#000");
  line(card.caption, codeTop + CODE_SIDE + (card.label ? 41 : 28), card.label ? 9 : 12, "#333");
  line(`#${card.number}`, box.y + box.height - 11, 7, "#666");
}

function messageLines(typesetter: Typesetter, message: string, width: number) {
  const [large, small] = MESSAGE_STYLES;
  const { size, mostLines } = typesetter.wrap(message, large.size, width).length <= large.mostLines ? large : small;
  const lines = typesetter.wrap(message, size, width);
  const shown = lines.length > mostLines ? [...lines.slice(0, mostLines - 1), `${lines[mostLines - 1]}…”`] : lines;
  return shown.map((text) => ({ text, size, colour: "#000" }));
}

/** The text is set from the foot of the card upwards, and the code takes the room that is left. */
function drawGiftCard(sheet: Sheet, card: Card, gift: CardGift, box: Box): void {
  const { pdf, typesetter, picture } = sheet;
  const { message, sender, funder, deadline } = giftTexts(gift);
  const width = box.width - 2 * PADDING;
  const lines = [
    { text: card.label, size: 11, colour: "#000" },
    { text: card.caption, size: card.label ? 8.5 : 11, colour: "#333" },
    { text: " ", size: 2, colour: "#000" },
    ...messageLines(typesetter, message, width),
    { text: sender, size: 8, colour: "#000" },
    // The account is wrapped, never cut short: its end is what tells it from a lookalike.
    ...typesetter.wrap(funder, 6.5, width).map((text) => ({ text, size: 6.5, colour: "#333" })),
    { text: [deadline, `#${card.number}`].filter(Boolean).join("  ·  "), size: 6.5, colour: "#333" },
  ];
  const line = lineDrawer(sheet, box);
  let bottom = box.y + box.height - PADDING;
  for (const { text, size, colour } of lines.filter(({ text }) => text !== "").reverse()) {
    line(text, bottom, size, colour);
    bottom -= size * LINE_SPACING;
  }
  const top = box.y + PADDING + 11;
  line(sheet.title, top - 3, 10, "#000");

  const code = encode(card.url);
  const quiet = QUIET_ZONE / code.size;
  const beside = picture ? (width - PICTURE_WIDTH) / (1 + quiet) : CODE_SIDE;
  const side = Math.min(CODE_SIDE, beside, (bottom - top) / (1 + 2 * quiet));
  const codeTop = (top + bottom - side) / 2;
  const pictureRoom = picture ? PICTURE_WIDTH + side * quiet : 0;
  const left = box.x + (box.width - pictureRoom - side) / 2;
  if (picture) pdf.image(picture, left, codeTop, { fit: [PICTURE_WIDTH, side], align: "center", valign: "center" });
  drawCode(pdf, code, left + pictureRoom, codeTop, side);
}

/** The code is one filled path, so that no hairline shows between modules. */
export function drawCode(pdf: PDFKit.PDFDocument, { size, bars }: Code, left: number, top: number, side: number): void {
  pdf.save();
  pdf.translate(left, top).scale(side / size);
  pdf.addContent(bars.map(({ x, y, length }) => `${x} ${y} ${length} 1 re`).join("\n"));
  pdf.fill("#000").restore();
}
