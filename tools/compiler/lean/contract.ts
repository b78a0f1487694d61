// Loads a contract into the engine, and links the heap that results with the parts of the engine that it can reach.
import type { Bundle } from "../bundle";
import { EngineInstance } from "../instance";
import { linkContract } from "../wasm/link";
import { decodeModule, type WasmModule } from "../wasm/module";
import { SymbolGraph } from "../wasm/symbols";
import { type LeanEngine, STACK_SIZE } from "./index";

export async function snapshotContract(
  engine: LeanEngine,
  { script, methods }: Bundle,
  abi?: Uint8Array,
): Promise<WasmModule> {
  let functions: number[] = [];
  let addresses: number[] = [];
  const instance = await EngineInstance.create(await WebAssembly.compile(Uint8Array.from(engine.optimized)), {
    start_copy: () => ([functions, addresses] = [[], []]),
    keep_function: (slot) => functions.push(slot),
    keep_data: (address) => addresses.push(address),
  });
  instance.load(Buffer.from(`${script}\n$methods`));
  const loaded = instance.read(0, instance.call("start"));

  const linked = decodeModule(engine.linked);
  const used = new SymbolGraph(linked).reach("run", functions, addresses);
  const memory = loaded.slice().fill(0, 0, STACK_SIZE);
  for (const { address, bytes } of linked.data) memory.fill(0, address, address + bytes.length);
  for (const { start, end } of used.data) memory.set(loaded.subarray(start, end), start);
  return linkContract(decodeModule(engine.optimized), {
    methods,
    abi,
    memory,
    needsImport: () => true,
    needsTableSlot: (slot) => used.slots.has(slot),
  });
}
