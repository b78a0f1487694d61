// An engine running in Node, at build time.

type BuildHooks = Record<string, (argument: number) => void>;

export class EngineInstance {
  private constructor(readonly exports: WebAssembly.Exports) {}

  /** A panic is thrown as an error. So is any other host call: its answer would be frozen into the contract. */
  static async create(engine: WebAssembly.Module, hooks: BuildHooks = {}): Promise<EngineInstance> {
    const imports: Record<string, WebAssembly.ModuleImports> = {};
    for (const { module, name } of WebAssembly.Module.imports(engine)) {
      (imports[module] ??= {})[name] =
        hooks[name] ??
        ((length: bigint, address: bigint) => {
          if (name !== "panic_utf8") throw new Error(`The contract calls ${name} while loading; only a method may`);
          const message = Buffer.from(instance.read(Number(address), Number(length))).toString();
          throw new Error(`The contract fails while loading: ${message}`);
        });
    }
    const instance = new EngineInstance((await WebAssembly.instantiate(engine, imports)).exports);
    if ("_initialize" in instance.exports) instance.call("_initialize");
    return instance;
  }

  get memory(): Uint8Array {
    return new Uint8Array((this.exports.memory as WebAssembly.Memory).buffer);
  }

  call(name: string, ...args: number[]): number {
    return (this.exports[name] as (...args: number[]) => number)(...args);
  }

  load(program: Uint8Array): void {
    const address = this.call("reserve", program.length);
    this.memory.set(program, address);
  }

  read(address: number, length: number): Uint8Array {
    return this.memory.slice(address, address + length);
  }
}
