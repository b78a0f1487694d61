import jsQR from "jsqr";
import { useEffect, useRef, useState } from "preact/hooks";
import { Button } from "../ui/controls";
import { Notice } from "../ui/screen";

const FRAME_EVERY_MS = 150;
/** Decoding time grows with the picture, and a ticket held up to the lens needs no more than this. */
const LONGEST_SIDE = 800;
/** A code counts as shown again after this many frames without it. */
const FRAMES_TO_FORGET = 15;

function readFrame(video: HTMLVideoElement, canvas: HTMLCanvasElement): string | null {
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (!context || video.readyState < video.HAVE_CURRENT_DATA || video.videoWidth === 0) return null;
  const scale = Math.min(1, LONGEST_SIDE / Math.max(video.videoWidth, video.videoHeight));
  const width = (canvas.width = Math.round(video.videoWidth * scale));
  const height = (canvas.height = Math.round(video.videoHeight * scale));
  context.drawImage(video, 0, 0, width, height);
  const { data } = context.getImageData(0, 0, width, height);
  // A phone's dark mode can turn a code white on black.
  return jsQR(data, width, height, { inversionAttempts: "attemptBoth" })?.data || null;
}

function whyNoCamera(error: unknown): string {
  if (!isSecureContext) return "Browsers give the camera only to pages served over https.";
  if (error instanceof DOMException && error.name === "NotAllowedError") {
    return "Allow the camera for this site in the browser's settings, then start it again.";
  }
  return "This device has no camera, or another app is using it.";
}

/** Reports a code once, however long it is held up, and whatever other codes pass beside it. */
export function Camera({ onCode }: { onCode: (code: string) => void }) {
  const [isOn, setOn] = useState(false);
  const [problem, setProblem] = useState<string | null>(null);
  const video = useRef<HTMLVideoElement>(null);
  const report = useRef(onCode);
  report.current = onCode;
  const frames = useRef({ count: 0, lastWith: new Map<string, number>() }).current;

  function onFrame(code: string | null) {
    frames.count++;
    if (code === null) return;
    const missed = frames.count - (frames.lastWith.get(code) ?? -Infinity) - 1;
    frames.lastWith.set(code, frames.count);
    if (missed >= FRAMES_TO_FORGET) report.current(code);
  }

  useEffect(() => {
    const element = video.current;
    if (!isOn || !element) return;
    const ended = new AbortController();
    const watch = async () => {
      const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
      try {
        element.srcObject = stream;
        const canvas = document.createElement("canvas");
        while (!ended.signal.aborted) {
          if (!stream.active) throw new Error("The camera stopped.");
          if (!document.hidden) onFrame(readFrame(element, canvas));
          await new Promise((resolve) => setTimeout(resolve, FRAME_EVERY_MS));
        }
      } finally {
        for (const track of stream.getTracks()) track.stop();
      }
    };
    setProblem(null);
    watch().catch((error: unknown) => {
      setProblem(whyNoCamera(error));
      setOn(false);
    });
    return () => ended.abort();
  }, [isOn]);

  return (
    <div class="actions">
      {isOn && <video ref={video} autoplay muted playsInline aria-label="What the camera sees" />}
      {problem && <Notice title="The camera is not available." text={`${problem} Pasting a ticket still works.`} />}
      <Button kind={isOn ? "quiet" : "primary"} onClick={() => setOn(!isOn)}>
        {isOn ? "Stop the camera" : "Start the camera"}
      </Button>
    </div>
  );
}
