// The numbers that the wasm binary format gives to sections, types and instructions.

export const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** In the order that a module must have them. */
export const SECTION = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  start: 8,
  element: 9,
  dataCount: 12,
  code: 10,
  data: 11,
} as const;

/** The part of the custom section "name" that names functions. */
export const FUNCTION_NAMES = 1;

/** What an import or an export is. */
export const KIND = { function: 0, table: 1, memory: 2, global: 3 } as const;

/** `none` is the type of a block that leaves no value. */
export const TYPE = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, funcref: 0x70, function: 0x60, none: 0x40 } as const;

export const OP = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  select: 0x1b,
  localGet: 0x20,
  globalGet: 0x23,
  globalSet: 0x24,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32GtU: 0x4b,
  i64LtS: 0x53,
  f32Eq: 0x5b,
  f64Eq: 0x61,
  i32Add: 0x6a,
  i64Add: 0x7c,
  i64Sub: 0x7d,
  i64Mul: 0x7e,
  i64ExtendU: 0xad,
  refNull: 0xd0,
  refFunc: 0xd2,
  prefix: 0xfc,
} as const;
