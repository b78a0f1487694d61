import { CampaignError } from "../errors";
import type { Picture } from "./card";

const MOST_MEGAPIXELS = 25;

/** @types/pdfkit lacks these. */
interface Opening {
  openImage(bytes: Uint8Array): { width: number; height: number; embed(pdf: unknown): void };
}

/** Puts the picture in the PDF once, however many cards show it. */
export function openPicture(pdf: PDFKit.PDFDocument, { name: file, bytes }: Picture): PDFKit.Mixins.ImageSrc {
  try {
    const image = (pdf as unknown as Opening).openImage(bytes);
    const pixels = image.width * image.height;
    if (!(pixels > 0 && pixels <= MOST_MEGAPIXELS * 1e6)) throw new RangeError();
    image.embed(pdf);
    return image as unknown as PDFKit.Mixins.ImageSrc;
  } catch {
    const message = `${file} cannot be printed. Give a PNG or JPEG of at most ${MOST_MEGAPIXELS} megapixels.`;
    throw new CampaignError("BadPicture", message, { file });
  }
}
