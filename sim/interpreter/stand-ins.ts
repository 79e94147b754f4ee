// The script that the real interpreter runs before a bundle, in place of the chip, links and clock it lacks.
// It is written for Espruino. `isNaN` stands for a function that does nothing.
import { RECORD } from "./tape";

/** Where Espruino's Linux build pretends that its flash is (scripts/build_platform_config.py). */
const LINUX_STORAGE = 0x10000000;

/** The pins, the registers and the radio. The caller defines Serial1, for which `bench.port` will do. */
export function chipStandIns(radioConnected: boolean): string {
  return `
    var bench = { storage: require("Storage"), flash: require("Flash"), addressOf: E.getAddressOf };
    bench.port = function (real) {
      return {
        setup: isNaN, removeAllListeners: isNaN,
        flush: function () { if (bench.timeout) throw new Error("the firmware restarts"); },
        // Binding a bound function again would change its object.
        write: real ? { bind: function () { return real.write.bind(real); } } : Array.isArray,
        isConnected: function () { return ${radioConnected}; },
        on: function (event, listener) { this.receive = listener; }
      };
    };
    // On Linux a file's text is a copy, so its address has to be looked for among the headers.
    bench.addressOfText = function (text) {
      for (var at = ${LINUX_STORAGE}, size; (size = new Int32Array(bench.flash.read(4, at).buffer)[0]) > 0; ) {
        var name = E.toString(bench.flash.read(28, at + 4)).split("\\0")[0];
        if (name && bench.storage.read(name) === text) return at + 32;
        at += 32 + ((size & 0xffffff) + 3 & ~3);
      }
      return 0;
    };
    E.getAddressOf = function (value) {
      if (typeof value == "string") return bench.addressOfText(value);
      if (typeof value == "function") return bench.addressOfText(value);
      if (value instanceof Int16Array) bench.ring = value;
      return bench.addressOf(value, true) && 1;
    };
    var Pin = Object, analogWrite = isNaN, digitalWrite = isNaN, digitalPulse = isNaN, pinMode = isNaN;
    var setWatch = isNaN, analogRead = Array.isArray, peek32 = Array.isArray, poke32 = isNaN;
    var Bluetooth = bench.port();
    var NRF = {
      updateServices: isNaN, on: isNaN, removeAllListeners: isNaN,
      setAdvertising: isNaN, setConnectionInterval: isNaN, setRSSIHandler: isNaN
    };`;
}

/**
 * Those, with time, readings, registers and Storage by the tape. `bench.answers` must hold the start-up's before
 * the bundle runs. Then each `bench.play(answers, bytes)` runs the callbacks of one second.
 */
export function standIns(radioConnected: boolean): string {
  return `
    ${chipStandIns(radioConnected)}
    bench.ask = function (question) {
      var answers = bench.answers[question];
      if (!answers || !answers.length) throw new Error("the virtual board was not asked: " + question);
      var answer = answers.shift();
      return typeof answer == "string" ? atob(answer) : answer === null ? undefined : answer;
    };
    bench.expect = function (question, data) {
      if (bench.ask(question) !== E.toString(data)) throw new Error("the engines differ in: " + question);
      return true;
    };
    bench.addressOfText = function () { return bench.ask("getAddressOf"); };
    bench.modules = {
      Storage: {
        read: function (name) { return bench.ask("Storage.read " + name); },
        write: function (name, data) { return bench.expect("Storage.write " + name, data); },
        erase: function (name) { bench.ask("Storage.erase " + name); },
        getFree: function () { return bench.ask("Storage.getFree"); }
      },
      Flash: {
        getPage: function (address) { return bench.ask("Flash.getPage " + address); },
        erasePage: function (address) { bench.ask("Flash.erasePage " + address); },
        write: function (data, address) { bench.expect("Flash.write " + address, data); }
      },
      timer: { add: function () { return 0; }, remove: isNaN }
    };
    var require = function (name) { return bench.modules[name]; };
    bench.exactly = function (bytes) { return new Float64Array(E.toArrayBuffer(bytes))[0]; };
    var getTime = function () { return bench.exactly(bench.ask("getTime")); };
    analogRead = function () { return bench.exactly(bench.ask("analogRead")); };
    peek32 = function (address) { return bench.ask("peek32 " + address); };
    // The firmware has one of each at a time.
    var setTimeout = function (callback) { bench.timeout = callback; };
    var setInterval = function (callback) { bench.interval = callback; return 1; }, clearInterval = isNaN;

    bench.play = function (answers, bytes) {
      var words = new Int16Array(E.toArrayBuffer(bytes));
      bench.answers = JSON.parse(answers);
      for (var at = 0; at < words.length; at += 2 + words[at + 1]) {
        var kind = words[at];
        if (kind == ${RECORD.dma}) bench.ring.set(words.subarray(at + 3, at + 2 + words[at + 1]), words[at + 2]);
        else bench[${JSON.stringify(Object.keys(RECORD))}[kind]].call();
      }
    };`;
}
