module.exports = {
  roots: ["<rootDir>/test"],
  testMatch: ["**/*.test.ts"],
  testPathIgnorePatterns: ["\\.long\\.test\\.ts$"],
  transform: { "\\.ts$": "<rootDir>/test/setup/transform.js" },
  testEnvironment: "<rootDir>/test/setup/environment.js",
  setupFiles: ["<rootDir>/test/setup/each-file.ts"],
  globalSetup: "<rootDir>/test/setup/before.js",
  globalTeardown: "<rootDir>/test/setup/after.js",
  // Jest would leave one of two cores idle, and some tests spend their time waiting.
  maxWorkers: Math.min(4, require("node:os").availableParallelism() + 2),
  testTimeout: 60000,
  // A worker with nothing left open still takes 0.2 s to give back its heap, and on a busy machine 1 s, which is over
  // Jest's 0.5 s. This hides no leak: the environment fails the file that causes one.
  workerGracefulExitTimeout: 10000,
};
