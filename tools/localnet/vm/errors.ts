type Facts = Record<string, string | number | bigint>;

/** Why a function call failed, in each of the three forms that nodes show. */
export class VmError extends Error {
  constructor(
    /** For people. */
    message: string,
    /** As the reply to a view call spells it. */
    readonly debug: string,
    /** As an outcome holds it, under `FunctionCallError`. */
    readonly wire: Record<string, string | Record<string, string | Facts>> = { ExecutionError: message },
  ) {
    super(message);
  }
}

// Clients match on these texts, so they are NEAR's to the letter.
const HOST_MESSAGES = {
  BadUTF8: "String encoding is bad UTF-8 sequence.",
  BadUTF16: "String encoding is bad UTF-16 sequence.",
  BalanceExceeded: "Exceeded the account balance.",
  CannotAppendActionToJointPromise: "Actions can only be appended to non-joint promise.",
  CannotReturnJointPromise: "Returning joint promise is currently prohibited.",
  CannotSetRefundToOnJointPromise: "Setting refund_to on a joint promise is prohibited.",
  ContractCodeHashMalformed: "contract code hash is malformed",
  ContractSizeExceeded: "The size of a contract code in DeployContract action {size} exceeds the limit {limit}",
  DataIdMalformed: "yield resumption token is malformed",
  Deprecated: "Attempted to call deprecated host function {method_name}",
  ECRecoverError: "ECDSA recover error: {msg}",
  Ed25519VerifyInvalidInput: "ED25519 signature verification error: {msg}",
  EmptyMethodName: "Tried to call an empty method name.",
  GasExceeded: "Exceeded the prepaid gas.",
  GasLimitExceeded: "Exceeded the maximum amount of gas allowed to burn per contract.",
  GuestPanic: "Smart contract panicked: {panic_msg}",
  IntegerOverflow: "Integer overflow.",
  InvalidAccountId: "VM Logic returned an invalid account id",
  InvalidMethodName: "VM Logic returned an invalid method name",
  InvalidPromiseIndex: "{promise_idx} does not correspond to existing promises",
  InvalidPromiseResultIndex: "Accessed invalid promise result index: {result_idx}",
  InvalidPublicKey: "VM Logic provided an invalid public key",
  InvalidRegisterId: "Accessed invalid register id: {register_id}",
  KeyLengthExceeded: "The length of a storage key {length} exceeds the limit {limit}",
  MemoryAccessViolation: "Accessed memory outside the bounds.",
  MlDsaVerifyInvalidInput: "ML-DSA-65 signature verification error: {msg}",
  NumberInputDataDependenciesExceeded:
    "The number of input data dependencies {number_of_input_data_dependencies} exceeds the limit {limit}",
  NumberOfLogsExceeded: "The number of logs will exceed the limit {limit}",
  NumberPromisesExceeded: "The number of promises within a FunctionCall {number_of_promises} exceeds the limit {limit}",
  P256VerifyInvalidInput: "P256 signature verification error: {msg}",
  ProhibitedInView: "{method_name} is not allowed in view calls",
  ReturnedValueLengthExceeded: "The length of a returned value {length} exceeds the limit {limit}",
  TotalLogLengthExceeded: "The length of a log message {length} exceeds the limit {limit}",
  ValueLengthExceeded: "The length of a storage value {length} exceeds the limit {limit}",
  YieldPayloadLength: "Yield resume payload is {length} bytes which exceeds the {limit} byte limit",
  // The one error that is ours alone.
  NotImplemented: "The host function {method_name} is not implemented in localnet",
};

const TRAP_MESSAGES = {
  IllegalArithmetic: "An arithmetic exception, e.g. divided by zero.",
  IncorrectCallIndirectSignature: "Call indirect incorrect signature trap.",
  IndirectCallToNull: "Indirect call to null.",
  MemoryOutOfBounds: "Memory out of bounds trap.",
  StackOverflow: "Stack overflow.",
  Unreachable: "An `unreachable` opcode was executed.",
};

export type HostErrorName = keyof typeof HOST_MESSAGES;

export function hostError(name: HostErrorName, facts: Facts = {}): VmError {
  const message = HOST_MESSAGES[name].replace(/{(\w+)}/g, (_, fact: string) => String(facts[fact]));
  const fields = Object.entries(facts).map(
    ([fact, value]) => `${fact}: ${typeof value === "string" ? quote(value) : value}`,
  );
  return new VmError(message, `HostError(${name}${fields.length > 0 ? ` { ${fields.join(", ")} }` : ""})`);
}

export function trap(name: keyof typeof TRAP_MESSAGES): VmError {
  return new VmError(`WebAssembly trap: ${TRAP_MESSAGES[name]}`, `WasmTrap(${name})`);
}

export function methodError(name: "MethodEmptyName" | "MethodNotFound" | "MethodInvalidSignature"): VmError {
  return new VmError(name, `MethodResolveError(${name})`, { MethodResolveError: name });
}

export function linkError(msg: string): VmError {
  return new VmError(msg, `LinkError { msg: ${quote(msg)} }`, { ExecutionError: `Link Error: ${msg}` });
}

export function prepareError(name: string): VmError {
  const wire = { CompilationError: { PrepareError: name } };
  return new VmError(`PrepareError: ${PREPARE_MESSAGES[name]}`, `CompilationError(PrepareError(${name}))`, wire);
}

const PREPARE_MESSAGES: Record<string, string> = {
  Deserialization: "Error happened while deserializing the module.",
  FunctionBodyTooLarge: "A function body in the contract exceeds the size limit.",
  Instantiate: "Error happened during instantiation.",
  Memory: "Error creating memory.",
  OperandStackTooLarge: "A function uses too much operand stack.",
  TooManyBlocksPerContract: "Too many basic blocks in a contract.",
  TooManyBlocksPerFunction: "Too many basic blocks in a function.",
  TooManyFunctions: "Too many functions in contract.",
  TooManyLocals: "Too many locals declared in the contract.",
  TooManyParamsPerContract: "Too many function parameters in the contract",
  TooManyParamsPerFunction: "Too many parameters in a single function",
  TooManyTableElements: "Too many table elements declared in the contract.",
  TooManyTables: "Too many tables declared in the contract.",
  TooManyTypes: "Too many type-section entries declared in the contract.",
};

export function noCodeError(accountId: string): VmError {
  return new VmError(
    `cannot find contract code for account ${accountId}`,
    `CompilationError(CodeDoesNotExist { account_id: AccountId("${accountId}") })`,
    { CompilationError: { CodeDoesNotExist: { account_id: accountId } } },
  );
}

const ESCAPES: Record<string, string> = {
  "\0": "\\0",
  "\t": "\\t",
  "\n": "\\n",
  "\r": "\\r",
  '"': '\\"',
  "\\": "\\\\",
};

/** Quotes text as Rust's debug format does. */
function quote(text: string): string {
  const escape = (char: string): string => ESCAPES[char] ?? `\\u{${char.codePointAt(0)?.toString(16)}}`;
  return `"${text.replace(/(?! )["\\\p{C}\p{Z}\p{Grapheme_Extend}]/gu, escape)}"`;
}
