import { EXPORTS } from "../wasm/instrument";
import { WIDEST_STORE_BYTES } from "../wasm/writes";
import { trap } from "./errors";

/** Beyond this, copying the memory back takes longer than making a new instance. */
const MOST_RESTORED_BYTES = 2 << 20;
const INSTANCES_PER_COLLECTION = 256;
let instances = 0;

/** V8 cannot see what the shared memories of finished calls hold. One unshared memory makes it collect them. */
function provokeCollection(): void {
  new WebAssembly.Memory({ initial: 4096 });
}

/** Making an instance takes longer than most calls do, so after a call it is put back exactly as it was made. */
export class Instance {
  readonly exports: WebAssembly.Exports;
  readonly memory: WebAssembly.Memory;
  private readonly firstBytes: Buffer;
  private readonly firstGlobals: [WebAssembly.Global, unknown][];

  constructor(compiled: WebAssembly.Module, imports: WebAssembly.Imports) {
    if (++instances % INSTANCES_PER_COLLECTION === 0) provokeCollection();
    try {
      this.exports = new WebAssembly.Instance(compiled, imports).exports;
    } catch (error) {
      // A data or element segment does not fit.
      throw error instanceof WebAssembly.RuntimeError ? trap("MemoryOutOfBounds") : error;
    }
    this.memory = this.exports[EXPORTS.memory] as WebAssembly.Memory;
    this.firstBytes = Buffer.from(Buffer.from(this.memory.buffer).subarray(0, MOST_RESTORED_BYTES));
    const globals = Object.values(this.exports).filter((exported) => exported instanceof WebAssembly.Global);
    this.firstGlobals = globals.map((global) => [global, global.value]);
  }

  /** False if the instance cannot be used again. `hostWroteTo` is where the host's highest write ended. */
  restore(hostWroteTo: number): boolean {
    const written = ((this.exports[EXPORTS.written] as WebAssembly.Global).value as number) >>> 0;
    const end = Math.max(written + WIDEST_STORE_BYTES, hostWroteTo);
    // JavaScript does not keep the bits of a NaN.
    if (end > this.firstBytes.length || this.firstGlobals.some(([, value]) => Number.isNaN(value))) return false;
    this.firstBytes.copy(Buffer.from(this.memory.buffer), 0, 0, end);
    for (const [global, value] of this.firstGlobals) global.value = value;
    return true;
  }
}
