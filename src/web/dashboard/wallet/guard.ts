// The page's first script. It closes two doors that NEAR Connect needs or leaves open.

/**
 * A wallet runs as an inline script in a frame that inherits this page's policies. A nonce in a static file would be no
 * secret, so the file allows inline scripts, and this second policy narrows that to a nonce which is new on each visit.
 */
export const SCRIPT_NONCE = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(18))));

const policy = document.createElement("meta");
policy.httpEquiv = "Content-Security-Policy";
policy.content = `script-src 'self' 'nonce-${SCRIPT_NONCE}'`;
document.head.append(policy);

// The connector takes an announcement from any window or extension, and lets it replace the wallet with the same id.
// These listeners come before its own. A message without data would make those throw.
const ANNOUNCEMENT = "near-wallet-injected";
addEventListener(ANNOUNCEMENT, (event) => event.stopImmediatePropagation(), { capture: true });
addEventListener(
  "message",
  (event: MessageEvent<{ type?: unknown } | null | undefined>) => {
    if (!event.data || event.data.type === ANNOUNCEMENT) event.stopImmediatePropagation();
  },
  { capture: true },
);
