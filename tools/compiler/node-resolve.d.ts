// The package's export map hides its own declarations.
declare module "@rollup/plugin-node-resolve" {
  export function nodeResolve(options: { extensions: string[]; preferBuiltins: boolean }): import("rollup").Plugin;
}
