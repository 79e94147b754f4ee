import fc from "fast-check";
import { SETTINGS } from "../../firmware/vocabulary";
import { seal } from "../../host/protocol/checksum";
import { Decoder } from "../../host/protocol/decoder";
import { runEngine } from "../../host/simulation/engine";
import { describeWith } from "../support/optional";
import { rig } from "../support/rig";

const RUNS = { seed: 4, numRuns: 60 };
const bytes = (maxLength) =>
  fc.uint8Array({ maxLength, size: "max" }).map((codes) => Buffer.from(codes).toString("latin1"));
const stateOf = (device) => ({ ...device.ask("settings").fields, ...device.ask("calibration").fields });

async function running() {
  const device = await rig("neonate");
  device.runUntil(3);
  return device;
}

function expectUndisturbed(device) {
  expect(device.board).toMatchObject({ consolePort: null, flash: { writes: 0 } });
  expect(device.events("boot")).toHaveLength(1);
  expect([...device.events("gap"), ...device.events("alarm")]).toEqual([]);
  expect(device.events("status").at(-1)).toMatchObject({ late: 0, missed: 0, revision: 1 });
}

const VALUES = `994182,2800,460742,1520,202,760,3082,0,0,0,0,0,0,${Array.from({ length: 21 }, (_, at) => at + 1)}`;
const BAD_LINES = [
  ["frobnicate", "unknown-command"],
  ["reset()", "unknown-command"],
  ["constructor", "unknown-command"],
  ["help,info", "unknown-command"],
  ["\x03", "unknown-command"],
  ["info*0", "checksum"],
  ["*", "checksum"],
  ["x".repeat(5000), "too-long"],
  [`set noBreathS=30${" ".repeat(440)}`, "too-long"],
  ["info please", "takes-no-words"],
  ["unlock now", "takes-no-words"],
  ["raw", "on-or-off"],
  ["preset", "unknown-preset"],
  ["preset 20", "unknown-preset"],
  ["set", "unknown-setting"],
  ["set __proto__=1", "unknown-setting"],
  ["set noBreathS=30 colour=1", "unknown-setting"],
  ["set noBreathS=30 noBreathS=40", "unknown-setting"],
  ["set noBreathS=30 mode=3", "out-of-range"],
  ...["", "030", "3e1", "0x1e", "30.5", "NaN", "15+15", "4294967326"].map((text) => [
    `set noBreathS=${text}`,
    "out-of-range",
  ]),
  ["set etco2LowMmHg=60", "low-not-below-high"],
  ["set rateHigh=30 rateLow=30", "low-not-below-high"],
  ["calibrate", "wrong-length"],
  ["calibrate 994182,2800", "wrong-length"],
  ["calibrate 1,2,3", "out-of-range"],
  [`calibrate ${VALUES} circuit=3`, "out-of-range"],
  [`calibrate ${VALUES} colour=1`, "unknown-setting"],
  [`calibrate ${VALUES} note=a;b`, "out-of-range"],
  [`calibrate ${VALUES} note=${"x".repeat(81)}`, "out-of-range"],
  [`calibrate 994182,2800,460742,1520,202,760,3082,0,0,0,0,0,0${",5".repeat(21)}`, "not-monotonic"],
];

test.each(BAD_LINES)("bad line %# is refused, and changes nothing", async (line, cause) => {
  const device = await running();
  const before = stateOf(device);
  expect(device.ask(line).error).toBe(cause);
  expect(stateOf(device)).toEqual(before);
  expectUndisturbed(device);
});

test("a setting is taken exactly when it is in range", async () => {
  const device = await running();
  device.ask("set etco2HighMmHg=95 etco2LowMmHg=10 rateHigh=150 rateLow=2");
  const held = device.ask("settings").fields;
  const near = ([name, low, high]) =>
    fc.tuple(
      fc.constant(name),
      fc.oneof(
        fc.constantFrom(low - 1, low, high, high + 1),
        fc.integer({ min: low, max: high }),
        fc.integer(),
      ),
    );
  const pairs = fc.uniqueArray(fc.oneof(...SETTINGS.map(near)), {
    minLength: 1,
    maxLength: 3,
    selector: ([name]) => name,
  });
  const property = fc.property(pairs, (changes) => {
    const next = { ...held, ...Object.fromEntries(changes.map(([name, value]) => [name, String(value)])) };
    const isValid =
      SETTINGS.every(([name, low, high]) => next[name] >= low && next[name] <= high) &&
      +next.etco2LowMmHg < +next.etco2HighMmHg &&
      +next.rateLow < +next.rateHigh;
    const reply = device.ask(`set ${changes.map((pair) => pair.join("=")).join(" ")}`);
    expect(reply.error === null).toBe(isValid);
    if (isValid) Object.assign(held, next);
    expect(device.ask("settings").fields).toEqual(held);
  });
  fc.assert(property, { ...RUNS, numRuns: 300 });
});

test("a command is understood however it is split and ended", async () => {
  const device = await running();
  const endings = fc.constantFrom("\n", "\r", "\r\n", "\n\r\n");
  const property = fc.property(
    fc.boolean(),
    endings,
    fc.infiniteStream(fc.integer({ min: 1, max: 6 })),
    (isSealed, ending, sizes) => {
      const before = device.events("reply").length;
      for (let rest = (isSealed ? seal("info") : "info") + ending; rest; device.runFor(0.07)) {
        const size = sizes.next().value;
        device.board.send("uart", rest.slice(0, size));
        rest = rest.slice(size);
      }
      device.runFor(0.6);
      expect(device.events("reply").slice(before)).toMatchObject([{ command: "info", error: null }]);
    },
  );
  fc.assert(property, RUNS);
});

test("a sealed command with a damaged byte is not obeyed", async () => {
  const device = await running();
  const line = seal("set noBreathS=30");
  const damage = fc.tuple(fc.nat(line.length - 1), fc.integer({ min: 0, max: 255 }));
  const property = fc.property(damage, ([at, code]) => {
    // A line end in place of the "*" leaves a whole command without a checksum.
    fc.pre(code !== line.charCodeAt(at) && !/\s/.test(String.fromCharCode(code)));
    device.board.send("uart", `${line.slice(0, at)}${String.fromCharCode(code)}${line.slice(at + 1)}\n`);
    device.runFor(1);
    expect(device.board.flash.writes).toBe(0);
  });
  fc.assert(property, { ...RUNS, numRuns: 300 });
  expectUndisturbed(device);
});

test.each(["uart", "aux"])(
  "garbage on the %s gets short refusals, and the next command an answer",
  async (port) => {
    const device = await running();
    device.board.connectAux(true);
    const before = stateOf(device);
    const word = fc.constantFrom(
      "set ",
      "preset ",
      "calibrate ",
      "raw ",
      "=",
      ",",
      "*",
      "\x03",
      "\x10",
      "\x00",
      "mode",
    );
    const garbage = fc.oneof(
      bytes(1500),
      fc.array(word, { maxLength: 30 }).map((words) => words.join("")),
    );
    const property = fc.property(garbage, (text) => {
      const from = device.events("reply", port).length;
      device.board.send(port, `${text}\n`);
      device.runFor(3);
      for (const reply of device.events("reply", port).slice(from))
        expect(reply.error).toMatch(/^[a-z-]{1,20}$/);
      expect(device.ask("info", port)).toMatchObject({ command: "info", error: null });
    });
    fc.assert(property, RUNS);
    expect(stateOf(device)).toEqual(before);
    expectUndisturbed(device);
  },
);

test("the rest of an overlong line is never a command", async () => {
  const device = await running();
  for (let length = 340; length < 460; length += 3) {
    device.board.send("uart", "x".repeat(length));
    device.runFor(0.3);
    expect(device.ask("unlock").error).toMatch(/too-long|unknown-command/);
  }
  expectUndisturbed(device);
});

test("a run of empty lines does not hold up the command behind it", async () => {
  const device = await running();
  expect(device.ask(`${"\r\n".repeat(100)}info`)).toMatchObject({ command: "info", error: null });
});

test.each(["calibration\n", "?\n", "\x03", "x"])(
  "a flood of %j on one link disturbs nothing",
  async (text) => {
    for (const [flooded, other] of [
      ["uart", "aux"],
      ["aux", "uart"],
    ]) {
      const device = await running();
      device.board.connectAux(true);
      for (let step = 0; step < 1000; step++) {
        device.board.send(flooded, text.repeat(Math.ceil(100 / text.length)));
        if (step === 500) device.board.send(other, "info\n");
        device.runFor(0.01);
      }
      expect(device.events("reply", other)).toMatchObject([{ command: "info", error: null }]);
      expect(device.events("reply", flooded).length).toBeLessThanOrEqual(51);
      expectUndisturbed(device);
    }
  },
);

test("raw volts go to the link that asked, until it says off", async () => {
  const device = await rig("air");
  device.runUntil(3);
  device.board.connectAux(true);
  device.ask("raw on");
  device.runFor(1);
  device.ask("raw off");
  const count = device.events("raw").length;
  device.runFor(1);
  expect(device.events("raw")).toHaveLength(count);
  const zeroVolts = device.ask("calibration").fields.values.split(",")[1] / 1000;
  expect(device.events("raw").at(-1).refVolts).toEqual(Array(20).fill(expect.closeTo(zeroVolts, 1)));
  expect(device.bytes.aux).not.toContain("raw");
});

describeWith(process.env.ESPRUINO_BIN, "ESPRUINO_BIN")("on the real interpreter", () => {
  test("each bad line gets the same refusal, and good ones are obeyed", async () => {
    const exchanges = [
      ...BAD_LINES,
      ["\xff\xfe\x80info", "unknown-command"],
      ["\r\n \r\npreset adult\r", null],
      [seal("set noBreathS=35 unit=1"), null],
      ["settings", null],
    ];
    const input = Object.fromEntries(exchanges.map(([line], at) => [at + 1, `${line}\n`]));
    const { firmware, board } = await rig("neonate");
    let text = "";
    await runEngine(
      "espruino",
      { firmware, board, input, seconds: exchanges.length + 1 },
      (data) => (text += data),
    );
    const replies = new Decoder().push(text).filter(({ type }) => type === "reply");
    expect(replies.map(({ error }) => error)).toEqual(exchanges.map(([, cause]) => cause));
    expect(replies.at(-1).fields).toMatchObject({ noBreathS: "35", unit: "1", rateHigh: "35", mode: "0" });
  });
});
