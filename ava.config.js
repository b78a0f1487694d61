export default {
  // Tests that wait for timed blocks, a browser or many runs of the command have a script of their own.
  files: [process.env.SLOW_TESTS ? "tests/**/*.slow.js" : "tests/**/*.test.js"],
  nodeArguments: ["--import=tsx"],
  // Each test file starts its own chain as a child process.
  workerThreads: false,
  // A test and its chain take turns, so two files leave two cores partly idle.
  concurrency: 3,
  timeout: "3m",
};
