import { buffer } from "node:stream/consumers";
import { setImmediate } from "node:timers/promises";
import PDFDocument from "pdfkit";
import { type Card, encode } from "./card";
import { Typesetter } from "./typesetter";

/** In points. */
const PAPER = { a4: [595.28, 841.89], letter: [612, 792] } as const;
const MARGIN = 30;
const COLUMNS = 3;
const ROWS = 3;
const CODE_SIDE = 126;

export interface SheetOptions {
  paper: keyof typeof PAPER;
  /** Printed at the top of every card. */
  title: string;
  /** Tried before the built-in font. */
  fonts: string[];
  onProgress?: (done: number) => void;
}

interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Nine cards a page, with lines to cut along. `unprintable` lists the text that lacked a character in every font. */
export async function cardsPdf(cards: Card[], options: SheetOptions): Promise<{ pdf: Buffer; unprintable: string[] }> {
  const [pageWidth, pageHeight] = PAPER[options.paper];
  const width = (pageWidth - 2 * MARGIN) / COLUMNS;
  const height = (pageHeight - 2 * MARGIN) / ROWS;
  const pdf = new PDFDocument({ size: [pageWidth, pageHeight], margin: 0, autoFirstPage: false });
  const typesetter = new Typesetter(pdf, options.fonts);
  const bytes = buffer(pdf);
  for (const [index, card] of cards.entries()) {
    const place = index % (COLUMNS * ROWS);
    if (place === 0) {
      await setImmediate();
      pdf.addPage();
    }
    const box = { x: MARGIN + (place % COLUMNS) * width, y: MARGIN + Math.floor(place / COLUMNS) * height };
    drawCard(pdf, typesetter, card, options.title, { ...box, width, height });
    options.onProgress?.(index + 1);
  }
  pdf.end();
  return { pdf: await bytes, unprintable: [...typesetter.unprintable] };
}

function drawCard(pdf: PDFKit.PDFDocument, typesetter: Typesetter, card: Card, title: string, box: Box): void {
  const x = box.x + box.width / 2;
  const codeTop = box.y + (box.height - CODE_SIDE) / 2 - 16;
  const line = (text: string, baseline: number, size: number, colour: string) => {
    pdf.fillColor(colour);
    typesetter.draw(text, { x, baseline, size, width: box.width - 20 });
  };
  pdf.rect(box.x, box.y, box.width, box.height).lineWidth(0.3).stroke("#bbb");
  line(title, codeTop - 16, 11, "#000");
  drawCode(pdf, card.url, x - CODE_SIDE / 2, codeTop);
  line(card.label, codeTop + CODE_SIDE + 25, 12, "#000");
  line(card.caption, codeTop + CODE_SIDE + (card.label ? 41 : 28), card.label ? 9 : 12, "#333");
  line(`#${card.number}`, box.y + box.height - 11, 7, "#666");
}

/** One filled path, so that no hairline shows between modules. */
function drawCode(pdf: PDFKit.PDFDocument, url: string, left: number, top: number): void {
  const { size, bars } = encode(url);
  pdf.save();
  pdf.translate(left, top).scale(CODE_SIDE / size);
  pdf.addContent(bars.map(({ x, y, length }) => `${x} ${y} ${length} 1 re`).join("\n"));
  pdf.fill("#000").restore();
}
