// What a person at a serial terminal can ask for.
import { Device } from "../../host/device/device";
import { virtualLink } from "../../host/simulation/virtual-link";
import { rig } from "../support/rig";

async function running(scenario = "neonate", options = {}) {
  const device = await rig(scenario, options);
  device.board.connectAux(true);
  device.runUntil(6);
  /** The whole lines that a link sends in so many seconds, after a moment for what was on its way. */
  const hear = (seconds, port = "uart") => {
    device.runFor(0.5);
    const from = device.bytes[port].lastIndexOf("\n") + 1;
    device.runFor(seconds);
    return device.bytes[port].slice(from).split("\r\n").slice(0, -1);
  };
  return { ...device, hear };
}

const kindsOf = (lines) => new Set(lines.map((line) => line.split(" ")[0]));
const STREAM = new Set(["wave", "breath", "status"]);

test.each([
  ["uart", "aux"],
  ["aux", "uart"],
])("stream off quietens the %s alone, but for its alarms", async (port, other) => {
  const device = await running("apnoea");
  expect(device.ask("stream off", port).error).toBeNull();
  expect(kindsOf(device.hear(3, other))).toEqual(STREAM);
  expect(device.hear(35, port)).toEqual([expect.stringMatching(/^alarm \d+ t=\d+ id=no-breath active=1\*/)]);
  expect(device.ask("settings", port).fields.noBreathS).toBe("20");
});

test.each(["off", "plot"])("stream %s ends raw lines too, until they are asked for again", async (form) => {
  const device = await running();
  device.ask("raw on");
  device.ask(`stream ${form}`);
  expect(kindsOf(device.hear(2))).not.toContain("raw");
  device.ask("raw on");
  expect(kindsOf(device.hear(2))).toContain("raw");
});

test("an unknown command points to help", async () => {
  const device = await running();
  expect(device.ask("?")).toMatchObject({ error: "unknown-command", fields: { try: "help" } });
});

test("a setting without its equals sign is refused with the right form", async () => {
  const device = await running();
  expect(device.ask("set unit kPa")).toMatchObject({
    error: "unknown-setting",
    fields: { form: "NAME=VALUE" },
  });
});

test.each([
  ["stream on", (device) => device.ask("stream on")],
  ["a restart", (device) => (device.board.powerCycle(), device.runFor(5))],
  ["Capno's own greeting", (device) => new Device(virtualLink(device.bench)).greet()],
])("%s brings the stream back", async (_, act) => {
  for (const form of ["off", "plot"]) {
    const device = await running();
    const { onData } = device.board;
    device.ask(`stream ${form}`);
    await act(device);
    device.board.onData = onData;
    expect(kindsOf(device.hear(3))).toEqual(STREAM);
  }
});

test("the next Bluetooth client gets the usual stream", async () => {
  const device = await running();
  device.ask("stream off", "aux");
  device.board.connectAux(false);
  device.runFor(1);
  device.board.connectAux(true);
  expect(kindsOf(device.hear(3, "aux"))).toEqual(STREAM);
});

test("stream plot sends the waveform's samples, one a line, and nothing else", async () => {
  const device = await running();
  device.ask("stream plot");
  const lines = device.hear(4);
  expect(Math.abs(lines.length - 400)).toBeLessThanOrEqual(20);
  expect(lines.filter((line) => !/^co2:-?\d+(\.\d)?$/.test(line))).toEqual([]);
  device.runFor(1);
  const samples = device.events("wave", "aux").flatMap(({ co2 }) => co2);
  expect(samples.join()).toContain(lines.map((line) => line.slice("co2:".length)).join());
});

test("a plot has an urgent alarm as a series, and no value while the sensor is blind", async () => {
  const device = await running("air", { faults: [{ name: "co2-open", fromS: 30, toS: Infinity }] });
  device.ask("stream plot");
  device.runUntil(25);
  expect(new Set(device.hear(2).map((line) => line.replace(/-?[\d.]+,/, "")))).toEqual(
    new Set(["co2:alarm:1"]),
  );
  device.runUntil(32);
  expect(new Set(device.hear(2))).toEqual(new Set(["alarm:1"]));
});

test("help answers for each command that it lists", async () => {
  const device = await running();
  const names = device.ask("help").fields.commands.split(",");
  expect(names.length).toBeGreaterThan(14);
  for (const name of names) {
    expect(device.ask(`help ${name}`).error).toBeNull();
    expect(device.bytes.uart.match(/^ok help.*/gm).at(-1)).toMatch(new RegExp(`^ok help ${name}:? \\w`));
  }
  expect(device.ask("help set").fields).toMatchObject({ noBreathS: "10..60", unit: "mmHg|kPa|percent" });
  for (const word of ["nonsense", "se", "set,preset"])
    expect(device.ask(`help ${word}`).error).toBe("unknown-command");
});

test("every choice can be set by its name, in either case", async () => {
  const device = await running();
  const choices = Object.entries(device.ask("help set").fields).filter(([, allowed]) =>
    allowed.includes("|"),
  );
  expect(choices.map(([name]) => name)).toEqual(["mode", "unit", "balance", "blink"]);
  for (const [name, allowed] of choices) {
    for (const [value, word] of allowed.split("|").entries()) {
      expect(device.ask(`set ${name}=${value % 2 ? word.toUpperCase() : word}`).error).toBeNull();
      expect(device.ask("settings").fields[name]).toBe(String(value));
    }
  }
});

test.each([
  ["set unit=bar", { cause: "out-of-range", name: "unit", allowed: "mmHg|kPa|percent" }],
  ["set unit=", { cause: "out-of-range", name: "unit" }],
  ["set unit=mmHg|kPa", { cause: "out-of-range", name: "unit" }],
  ["set noBreathS=30 rateLow=1", { cause: "out-of-range", name: "rateLow", allowed: "2..100" }],
  ["set noBreathS=10..60", { cause: "out-of-range", name: "noBreathS" }],
  ["preset baby", { allowed: "neonatal|paediatric|adult" }],
  ["stream", { allowed: "on|off|plot" }],
  ["stream of", { allowed: "on|off|plot" }],
])('"%s" is refused with what is allowed', async (command, fields) => {
  const device = await running();
  const before = device.ask("settings").fields;
  expect(device.ask(command).fields).toMatchObject(fields);
  expect(device.ask("settings").fields).toEqual(before);
});

test("a gas that has not been fitted says that it is left uncorrected", async () => {
  const device = await rig("air");
  device.runUntil(3);
  expect(device.ask("set o2Percent=95").fields).toEqual({ uncorrectedPercent: "6" });
  expect(device.ask("set o2Percent=21").fields).toEqual({});
});
