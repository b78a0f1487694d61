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
  abi?: Uint8Array,
): Promise<WasmModule> {
  const compiled = await WebAssembly.compile(Uint8Array.from(engine));
  const instance = await EngineInstance.create(compiled);
  // The function gives the script a scope of its own, as a module has.
  instance.load(await toBytecode(compiled, `(function () {\n${script}\nreturn $methods;\n})()`));
  const unstarted = instance.memory.slice(0, IMAGE_BYTES);
  // A contract that cannot load should fail here, and not in its every call.
  instance.call("start");

  const named = new Set([...script.matchAll(/\benv\.(\w+)/g)].map(([, name]) => (name === "log" ? "log_utf8" : name)));
  return linkContract(decodeModule(engine), {
    methods,
    abi,
    memory: unstarted,
    needsImport: (name) => named.has(name) || ALWAYS_IMPORTED.includes(name),
    needsTableSlot: () => true,
  });
}

/** Uses an instance of its own, so that the parser's garbage stays out of the contract. */
async function toBytecode(engine: WebAssembly.Module, script: string): Promise<Uint8Array> {
  const instance = await EngineInstance.create(engine);
  instance.load(Buffer.from(script));
  const result = Buffer.from(instance.read(instance.call("compile"), 8));
  return instance.read(result.readUInt32LE(0), result.readUInt32LE(4));
}
