import type { Sighting } from "./sightings";

const [WIDTH, HEIGHT] = [600, 160];
/** The first claims should not fill the whole chart. */
const LEAST_TOP = 4;
const LEAST_SPAN_MS = 60_000;

const momentText = (ms: number) =>
  new Date(ms).toLocaleString("en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });

export function ClaimsChart({ sightings, noun }: { sightings: Sighting[]; noun: string }) {
  const [[start, first] = [Date.now(), 0]] = sightings;
  const [lastAt, last] = sightings.at(-1) ?? [start, first];
  const span = Math.max(Date.now() - start, lastAt - start, LEAST_SPAN_MS);
  const top = Math.max(last, LEAST_TOP);
  const x = (at: number) => (((at - start) / span) * WIDTH * 0.98).toFixed(1);
  const y = (claims: number) => (HEIGHT - (claims / top) * HEIGHT).toFixed(1);
  const line = `M0 ${y(first)}${sightings.map(([at, claims]) => `H${x(at)}V${y(claims)}`).join("")}H${WIDTH}`;
  return (
    <figure class="chart">
      <div class="scale small" aria-hidden="true">
        <span>{top.toLocaleString("en")}</span>
        <span>0</span>
      </div>
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label={`${noun}: ${first} on ${momentText(start)}, and ${last} now`}
      >
        <path class="area" d={`${line}V${HEIGHT}H0z`} />
        <path class="line" d={line} />
      </svg>
      <div class="times small" aria-hidden="true">
        <span>{momentText(start)}</span>
        <span>Now</span>
      </div>
      <figcaption class="small">
        {noun} so far: <strong>{last.toLocaleString("en")}</strong>. Each is drawn when this browser first saw it.
      </figcaption>
    </figure>
  );
}
