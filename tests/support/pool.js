/** JSON has neither `undefined`, which asks for a default, nor `Infinity`. */
export const withNulls = (settings) =>
  Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [
      name,
      value === Infinity ? Number.MAX_SAFE_INTEGER : (value ?? null),
    ]),
  );

/** A node pool in the chain's own process. tools/localnet/pool/types.ts describes its methods. */
export class Pool {
  #provider;

  constructor(provider, { url, historyUrl }) {
    this.#provider = provider;
    this.url = url;
    this.historyUrl = historyUrl;
  }

  set(settings) {
    return this.#call("set", settings);
  }

  pin(pin = {}) {
    return this.#call("pin", pin);
  }

  unpin() {
    return this.#call("unpin");
  }

  catchUp() {
    return this.#call("catch_up");
  }

  requests() {
    return this.#call("requests");
  }

  stop() {
    return this.#call("stop");
  }

  #call(name, fields = {}) {
    return this.#provider.sendJsonRpc(`localnet_pool_${name}`, { ...withNulls(fields), url: this.url });
  }
}
