export default {
  // The journeys wait for timed blocks and rationed nodes, so they have a command of their own.
  files: [process.env.SLOW_TESTS ? "tests/**/*.slow.js" : "tests/**/*.test.js"],
  nodeArguments: ["--import=tsx"],
  // Each test file starts its own chain as a child process.
  workerThreads: false,
  timeout: "3m",
};
