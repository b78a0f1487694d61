import { bundle } from "./bundle";
import type { Target } from "./index";
import { leanEngine } from "./lean";
import { snapshotContract } from "./lean/contract";
import { nativeHelpers } from "./lean/helpers";
import { stockEngine } from "./stock";
import { plainContract } from "./stock/contract";
import type { Toolchain } from "./toolchain";
import { checkNearLimits } from "./wasm/limits";
import { encodeModule } from "./wasm/module";

export async function compile(
  target: Target,
  toolchain: Toolchain,
): Promise<{ wasm: Uint8Array; inputs: Map<string, string> }> {
  const [program, engine] = await Promise.all([
    bundle(target.entry, target.plain ? [] : [nativeHelpers(target.nativeModule)]),
    target.plain ? toolchain.once(stockEngine) : toolchain.once(leanEngine),
  ]);
  const module = await (engine instanceof Uint8Array
    ? plainContract(engine, program)
    : snapshotContract(engine, program));
  const wasm = encodeModule(module, { withNames: target.withNames });
  checkNearLimits(wasm);
  return { wasm, inputs: program.inputs };
}
