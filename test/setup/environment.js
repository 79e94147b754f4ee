// Jest's Node environment on an ordinary global object. Jest's own is intercepted, so that each look-up of
// Math, NaN or Float64Array leaves compiled code, and the simulator runs several times slower.
const vm = require("node:vm");
const { TestEnvironment } = require("jest-environment-node");
const watchForLeaks = require("./leaks");
require("./transpiled");

module.exports = class extends TestEnvironment {
  constructor(...parameters) {
    const { createContext } = vm;
    // Node has the constant from 20.18 on. Without it, the tests are only slower.
    vm.createContext = (sandbox) => createContext(vm.constants?.DONT_CONTEXTIFY ?? sandbox);
    try {
      super(...parameters);
    } finally {
      vm.createContext = createContext;
    }
    // For transform.js.
    this.global.requireOutside = require;
  }

  /** A file that leaves anything open fails, since its worker could never exit. */
  async handleTestEvent({ name }, { unhandledErrors }) {
    if (name === "setup") this.findLeaks = watchForLeaks();
    if (name === "run_finish") unhandledErrors.push(...(await this.findLeaks()));
  }
};
