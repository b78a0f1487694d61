export default {
  files: ["tests/**/*.test.js"],
  nodeArguments: ["--import=tsx"],
  // Each test file starts its own chain as a child process.
  workerThreads: false,
  timeout: "3m",
};
