import type { Bundle } from "../bundle";
import { EngineInstance } from "../instance";
import { linkContract } from "../wasm/link";
import { decodeModule, type WasmModule } from "../wasm/module";

/** What builder.c and engine.c call on behalf of other `env` functions. */
const ALWAYS_IMPORTED = ["panic_utf8", "register_len"];
const IMAGE_BYTES = 8 << 20;

export async function plainContract(
  engine: Uint8Array,
  { script, methods }: Bundle,
  snapshot = false,
): Promise<WasmModule> {
  const compiled = await WebAssembly.compile(Uint8Array.from(engine));
  const instance = await EngineInstance.create(compiled);
  instance.load(await EngineInstance.toBytecode(compiled, script));
  const unstarted = instance.memory.slice(0, IMAGE_BYTES);
  // A contract that cannot load should fail here, and not in its every call.
  instance.call("start");

  const named = new Set([...script.matchAll(/\benv\.(\w+)/g)].map(([, name]) => (name === "log" ? "log_utf8" : name)));
  return linkContract(decodeModule(engine), {
    methods,
    memory: snapshot ? instance.memory.slice(0, IMAGE_BYTES) : unstarted,
    needsImport: (name) => named.has(name) || ALWAYS_IMPORTED.includes(name),
    needsTableSlot: () => true,
  });
}
