import type { LinkdropError } from "../errors";
import type { Trial } from "./account";

/** What a visitor should be told. Each `message` is a sentence fit to show. */
export type TrialNotice = { message: string } & (
  | { kind: "sign-in-failed"; error: LinkdropError }
  | { kind: "call-refused"; error: LinkdropError }
  /** `exitUrl` holds the account's secret in its fragment: show it as a link, and send it nowhere. */
  | { kind: "exit-due"; trial: Trial; exitUrl: string }
);

const BANNER_ID = "linkdrop-trial-notice";
const BANNER_STYLE =
  "position:fixed;inset:auto 1rem 1rem;z-index:2147483647;max-width:36rem;margin:auto;padding:1rem;display:flex;" +
  "flex-wrap:wrap;gap:1rem;align-items:center;border-radius:.5rem;background:#1c1c21;color:#fff;font:1rem/1.4 system-ui";

/** The default way to tell: one banner at the foot of the page. It does nothing outside a browser. */
export function showNotice(notice: TrialNotice): void {
  if (typeof document === "undefined") return;
  const banner = Object.assign(document.createElement("div"), { id: BANNER_ID, role: "alert" });
  banner.style.cssText = BANNER_STYLE;
  const text = Object.assign(document.createElement("span"), { textContent: notice.message });
  text.style.cssText = "flex:1 1 16rem;overflow-wrap:anywhere";
  banner.append(text);
  if (notice.kind === "exit-due") {
    const link = Object.assign(document.createElement("a"), { href: notice.exitUrl, textContent: "Keep this account" });
    link.style.cssText = "color:inherit;font-weight:bold";
    banner.append(link);
  }
  const close = Object.assign(document.createElement("button"), { type: "button", textContent: "Close" });
  close.addEventListener("click", () => banner.remove());
  banner.append(close);
  document.getElementById(BANNER_ID)?.remove();
  document.body.append(banner);
}
