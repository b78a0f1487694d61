import { type Card, encode, giftTexts, QUIET_ZONE } from "./card";
import { drawCode, openSheet } from "./pdf";
import type { CardSheets, SheetOptions } from "./sheets";

/** All lengths are in points. */
const MARGIN = 48;
const PICTURE_HEIGHT = 130;
const LINE_SPACING = 1.35;

/** The text is set from the top and from the foot of the page, and the code takes the room between. */
export function drawPoster(card: Card, options: SheetOptions): Promise<CardSheets> {
  const { pdf, typesetter, title, picture, size, finish } = openSheet(options);
  const [pageWidth, pageHeight] = size;
  const width = pageWidth - 2 * MARGIN;
  const wrapped = (text = "", size: number, colour = "#000") =>
    typesetter.wrap(text, size, width).map((line) => ({ line, size, colour }));
  function draw({ line, size, colour }: ReturnType<typeof wrapped>[number], baseline: number) {
    pdf.fillColor(colour);
    typesetter.draw(line, { x: pageWidth / 2, baseline, size, width });
  }
  pdf.addPage();

  let top = MARGIN;
  if (picture) {
    pdf.image(picture, MARGIN, top, { fit: [width, PICTURE_HEIGHT], align: "center", valign: "center" });
    top += PICTURE_HEIGHT;
  }
  for (const line of [...wrapped(title, 36).slice(0, 2), ...wrapped(card.caption, 22).slice(0, 2)]) {
    draw(line, (top += line.size * LINE_SPACING));
  }
  const { message, sender, funder, deadline } = card.gift ? giftTexts(card.gift) : ({} as Record<string, undefined>);
  const footer = [
    ...wrapped(message, 14),
    ...wrapped(sender, 14),
    ...wrapped(deadline, 14),
    ...wrapped("One for each person, while they last", 11, "#333"),
    ...wrapped(funder, 11, "#333"),
  ];
  let bottom = pageHeight - MARGIN;
  for (const line of footer.reverse()) {
    draw(line, bottom);
    bottom -= line.size * LINE_SPACING;
  }

  const code = encode(card.url);
  const side = Math.min(pageWidth, bottom - top) / (1 + (2 * QUIET_ZONE) / code.size);
  drawCode(pdf, code, (pageWidth - side) / 2, (top + bottom - side) / 2, side);
  return finish();
}
