import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import jsQR from "jsqr";
import { PNG } from "pngjs";

const WIDTH = 640;
const HEIGHT = 480;
const GREY = 128;

/** The file behind Chromium's fake camera. Chromium reads it each time a page starts the camera. */
export function fakeCamera() {
  const folder = mkdtempSync(join(tmpdir(), "camera-"));
  const file = join(folder, "camera.y4m");
  const film = (brightness) => {
    const header = `YUV4MPEG2 W${WIDTH} H${HEIGHT} F5:1 Ip A1:1 C420jpeg\nFRAME\n`;
    writeFileSync(file, Buffer.concat([Buffer.from(header), brightness, Buffer.alloc((WIDTH * HEIGHT) / 2, GREY)]));
  };
  film(Buffer.alloc(WIDTH * HEIGHT, GREY));
  return {
    file,
    stop: () => rmSync(folder, { recursive: true }),

    /** Holds a screenshot up to the lens. A dark mode that is forced on a page makes it `isInverted`. */
    show(screenshot, { isInverted = false } = {}) {
      const { width, height, data } = PNG.sync.read(screenshot);
      const frame = Buffer.alloc(WIDTH * HEIGHT, GREY);
      const corner = ((HEIGHT - height) >> 1) * WIDTH + ((WIDTH - width) >> 1);
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) frame[corner + y * WIDTH + x] = data[(y * width + x) * 4 + 1];
      }
      film(isInverted ? frame.map((brightness) => 255 - brightness) : frame);
    },
  };
}

export function readQrCode(screenshot) {
  const { width, height, data } = PNG.sync.read(screenshot);
  return jsQR(new Uint8ClampedArray(data), width, height)?.data;
}
