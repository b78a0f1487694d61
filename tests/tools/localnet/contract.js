import loadWabt from "wabt";
import { SIGNATURES } from "../../../tools/localnet/vm/host/signatures";

const wabt = await loadWabt();

/**
 * Assembles a contract from host calls, so that the chain's tests need no compiler. Each method is a function of
 * `host`, which returns a list of calls such as `host.log_utf8("hi")`. A string or Buffer argument stands for its
 * length and address, a bigint for the address of a u128, and a number or another call for itself.
 */
export function assemble(methods) {
  const imports = new Set();
  const data = [];
  let used = 0;
  const place = (bytes) => {
    data.push(`(data (i32.const ${used}) "${bytes.toString("hex").replace(/../g, "\\$&")}")`);
    used += bytes.length;
    return `(i64.const ${used - bytes.length})`;
  };
  const operand = (value) => {
    if (typeof value === "number") return `(i64.const ${value})`;
    if (typeof value === "bigint") return place(Buffer.from(value.toString(16).padStart(32, "0"), "hex").reverse());
    return value.code ?? `(i64.const ${Buffer.byteLength(value)}) ${place(Buffer.from(value))}`;
  };
  const callTo =
    (name) =>
    (...args) => {
      imports.add(name);
      return { code: `(call $${name} ${args.map(operand).join(" ")})` };
    };
  const host = Object.fromEntries(Object.keys(SIGNATURES).map((name) => [name, callTo(name)]));
  const functions = Object.entries(methods).map(
    ([name, calls]) =>
      `(func $method_${name} (export "${name}") ${calls(host)
        .map(({ code }) => code)
        .join(" ")} (return))`,
  );
  const types = (list) => list.map((type) => (type === 0x7f ? "i32" : "i64")).join(" ");
  const declarations = [...imports].map((name) => {
    const { params, results } = SIGNATURES[name];
    return `(import "env" "${name}" (func $${name} (param ${types(params)}) (result ${types(results)})))`;
  });
  const text = `(module ${declarations.join(" ")} (memory 1) ${data.join(" ")} ${functions.join(" ")})`;
  return Buffer.from(wabt.parseWat("contract.wat", text).toBinary({ write_debug_names: true }).buffer);
}

/** In place of a string: the contents of register 0. */
export const REGISTER = { code: "(i64.const -1) (i64.const 0)" };
