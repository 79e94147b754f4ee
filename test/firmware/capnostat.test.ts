import fc from "fast-check";
import { loadFirmware } from "../../host/build/firmware";
import { encodeFrame } from "../../host/capnostat/frames";
import { runEngine } from "../../host/simulation/engine";
import { SCENARIOS, adjust } from "../../sim/scenarios";
import { CAPTURED, COMPUTED, fromHex, toHex } from "../host/capnostat/vectors";
import { describeWith } from "../support/optional";
import { rig } from "../support/rig";

const build = { protocol: "capnostat" };
const START_UP = [COMPUTED.stop, COMPUTED.pressure, "84 03 07 00 72", COMPUTED.gases, COMPUTED.stream];
const [STATUS, ETCO2, RATE, INSPIRED, BREATH, HARDWARE] = [1, 2, 3, 4, 5, 7];

/** Split at each byte with bit 7 set, apart from the host's reader. The last may be unfinished, and is left out. */
function framesIn(bytes) {
  const frames = (bytes.match(/[\x80-\xff][^\x80-\xff]*/g) ?? []).map((text) => [
    ...Buffer.from(text, "latin1"),
  ]);
  const isWhole = (frame) => frame.length === frame[1] + 2 && frame.reduce((a, b) => a + b) % 128 === 0;
  expect(frames.slice(0, -1).filter((frame) => !isWhole(frame))).toEqual([]);
  return frames.filter(isWhole);
}

async function sensor(scenario = "neonate", options = {}) {
  const device = await rig(scenario, { build, ...options });
  const hear = (seconds) => {
    const from = device.bytes.uart.length;
    device.runFor(seconds);
    return framesIn(device.bytes.uart.slice(from));
  };
  /** Gives all that came back but the stream, in hex. */
  const send = (bytes, seconds = 0.45) => {
    device.board.send("uart", bytes);
    return hear(seconds)
      .filter(([command]) => command !== 0x80)
      .map((frame) => toHex(frame))
      .join(", ");
  };
  device.runUntil(options.atS ?? 1.5);
  return {
    ...device,
    send,
    sendHex: (hex, seconds) => send(fromHex(hex), seconds),
    /** Gives the reply's data in hex. */
    request: (command, ...data) => send(encodeFrame(command, data)).slice(6, -3),
    packets: (seconds) =>
      hear(seconds).map(([, , sync, high, low, ...rest]) => ({
        sync,
        wave: high || low ? (128 * high + low - 1000) / 100 : null,
        item: rest.length > 1 ? rest[0] : null,
        hex: toHex(rest.slice(1, -1)),
        value: 128 * rest[1] + rest[2],
      })),
  };
}

async function streaming(scenario, options) {
  const device = await sensor(scenario, options);
  START_UP.forEach((hex) => device.sendHex(hex));
  return device;
}

/** The newest of each item at this time, and the second of waveform before it. */
function at(device, timeS) {
  device.runUntil(timeS - 1.1);
  const packets = device.packets(1.1);
  const last = (item) => packets.findLast((packet) => packet.item === item);
  return {
    status: last(STATUS).hex,
    etco2: last(ETCO2).value / 10,
    rate: last(RATE).value,
    inspired: last(INSPIRED).value / 10,
    hardware: last(HARDWARE)?.hex,
    waves: packets.map(({ wave }) => wave),
  };
}

describe("the stream", () => {
  test("is silent until asked for, and a host's usual start-up gets the vectors back", async () => {
    const device = await sensor();
    expect(device.bytes.uart).toBe("");
    expect(START_UP.map((hex) => device.sendHex(hex))).toEqual([...START_UP.slice(0, -1), ""]);
    // The packets come in bursts, and the second has to start between two of them.
    device.runFor(0.15);
    expect(device.packets(1)).toHaveLength(100);
    expect(device.sendHex(COMPUTED.stop)).toBe(COMPUTED.stop);
    expect(device.packets(1)).toEqual([]);
  });

  test("starts for a host that does not wait for the replies", async () => {
    const device = await sensor();
    expect(device.sendHex(START_UP.join(" "), 1.3)).toBe(START_UP.slice(0, -1).join(", "));
    expect(device.packets(1)).toHaveLength(100);
  });

  test.each([
    ["sample", 0x06, 20.67, ""],
    ["status", 0x5a, 26.86, "\x01\x14\0\0\0\0"],
    ["etco2", 0x5b, 26.93, "\x02\x02\x1e"],
    ["rate", 0x5c, 26.97, "\x03\0\x0c"],
    ["inspired", 0x5d, 27.05, "\x04\0\0"],
    ["breath", 0x20, 8.84, "\x05"],
  ])("encodes the captured %s packet byte for byte", async (name, sync, mmHg, item) => {
    // The waveform has steps of 0.1 mmHg, so no gas gives these values: the encoder is called by itself instead.
    const { board, firmware, runFor, bytes } = await rig("air", { build });
    const { names } = firmware;
    const wave = Math.round(1000 + 100 * mmHg);
    const data = JSON.stringify(String.fromCharCode(sync, wave >> 7, wave & 0x7f) + item);
    const plain = `${names.fillWords}([1], ${100 * mmHg}, 1000.5, ${0x480 + ((sync + 20) << 16)}), E.toString(${names.words}.buffer)`;
    const packet = item ? `${names.frame}(128, ${data})` : `(${plain})`;
    const probe = `;setTimeout(function () { Serial1.write(${packet}); }, 5000)`;
    board.bundle = { ...firmware, code: firmware.code + probe };
    runFor(5.1);
    expect(toHex(bytes.uart).slice(0, CAPTURED[name].length)).toBe(CAPTURED[name]);
  });

  test("has 100 packets a second, items 1 to 4 in a row each second, and a mark for each breath", async () => {
    const device = await streaming("neonate");
    device.runUntil(10);
    const packets = device.packets(40);
    expect(packets.map(({ sync }) => sync)).toEqual(
      Array.from({ length: 4000 }, (_, n) => (packets[0].sync + n) % 128),
    );
    const items = packets.map(({ item }) => item ?? "").join(",");
    expect(items.match(/1,2,3,4/g)).toHaveLength(40);
    expect(items.replaceAll("1,2,3,4", "").replaceAll(",", "")).toBe(String(BREATH).repeat(30));
    const figures = at(device, 52);
    expect(figures).toMatchObject({ status: "14 00 00 00 00", rate: 45, hardware: undefined });
    expect(Math.abs(figures.etco2 - 38)).toBeLessThan(1);
    expect(figures.inspired).toBeLessThan(1);
    expect(device.board.blockedS).toBe(0);
  });

  test.each([
    ["mmHg", 0, 38],
    ["kPa", 1, 5.07],
    ["%", 2, 5],
  ])("is in %s when asked", async (_, unit, expected) => {
    const device = await streaming("neonate");
    device.request(0x84, 7, unit);
    const { etco2, waves } = at(device, 15);
    expect(Math.abs(etco2 / expected - 1)).toBeLessThan(0.03);
    expect(Math.abs(Math.max(...waves) / expected - 1)).toBeLessThan(0.04);
  });

  test("stops at 150 mmHg, and says that the reading is above the range", async () => {
    const device = await streaming(adjust(SCENARIOS.neonate, { levelMmHg: 160 }));
    const { waves, status } = at(device, 15);
    expect(Math.max(...waves)).toBe(150);
    expect(status).toBe("1C 00 00 00 00");
  });

  test("under oscillation carries the waveform, and no rate, EtCO2, breath or no-breath", async () => {
    const device = await streaming("oscillation");
    const figures = at(device, 60);
    expect(figures).toMatchObject({ status: "14 00 00 00 00", etco2: 0, rate: 0, inspired: 0 });
    expect(Math.max(...figures.waves) - Math.min(...figures.waves)).toBeGreaterThan(17);
    expect(device.packets(5).filter(({ item }) => item === BREATH)).toEqual([]);
  });

  test("carries a sigh's EtCO2, with no rate", async () => {
    const figures = at(await streaming("jet"), 20);
    expect(Math.abs(figures.etco2 - 40)).toBeLessThan(2);
    expect(figures.rate).toBe(0);
  });

  test("is the waveform that BLE carries in the native protocol, and a stalled radio does not delay it", async () => {
    const device = await streaming("neonate", {
      faults: [{ name: "ble-stalled", fromS: 12, toS: Infinity }],
    });
    device.board.connectAux(true);
    device.runUntil(6);
    const waves = device.packets(5).map(({ wave }) => wave);
    const native = device.events("wave", "aux").flatMap(({ co2 }) => co2);
    expect(native.join()).toContain(waves.slice(0, 400).join());
    expect(device.packets(20)).toHaveLength(2000);
    expect(device.board.blockedS).toBe(0);
  });
});

describe("the status bytes", () => {
  test.each([
    ["co2-open", "14 00 20 00 02", "00 01"],
    ["ref-frozen", "14 00 20 00 02", "01 00"],
    ["source-dead", "14 60 20 00 02", "02 00"],
    ["adapter-missing", "16 00 00 00 09", undefined],
    ["adapter-blocked", "16 00 00 00 09", undefined],
    ["adapter-fogged", "16 00 00 00 09", undefined],
    ["zero-drift", "15 08 00 00 07", undefined],
    ["out-of-range", "1C 00 00 00 08", undefined],
  ])("under %s are %s, with no valid sample and no figure", async (name, status, hardware) => {
    const device = await streaming("neonate", { faults: [{ name, fromS: 10, toS: 15 }] });
    const { waves, ...figures } = at(device, 14);
    expect(figures).toEqual({ status, hardware, etco2: 0, rate: 0, inspired: 0 });
    expect(new Set(waves)).toEqual(new Set([null]));
    expect(at(device, 25)).toMatchObject({ status: "14 00 00 00 00", rate: 45 });
  });

  test("tell of a damaged calibration", async () => {
    const device = await streaming("neonate", { files: [["capno.a", "?"]] });
    expect(at(device, 8).status).toBe("10 00 40 00 02");
  });

  test("ask for the compensation until both pressure and gases are set", async () => {
    const device = await sensor();
    device.sendHex(COMPUTED.stream);
    device.sendHex(COMPUTED.pressure);
    expect(at(device, 8).status).toBe("14 10 00 00 03");
    device.sendHex(COMPUTED.gases);
    expect(at(device, 11).status).toBe("14 00 00 00 00");
  });

  test("tell of an apnoea, until the host clears it", async () => {
    const device = await streaming("apnoea");
    expect(at(device, 43)).toMatchObject({ status: "40 00 00 00 00", etco2: 0, rate: 0 });
    expect(device.sendHex("CC 01 33")).toBe("CC 01 33");
    expect(at(device, 46).status).toBe("00 00 00 00 00");
  });

  test("follow a zero, and the warm-up after it", async () => {
    const device = await streaming("air");
    device.runUntil(6);
    expect(device.sendHex(COMPUTED.zero)).toBe("82 02 00 7C");
    expect(device.request(0x82)).toBe("02");
    const seen = device.packets(8).filter(({ item }) => item === STATUS);
    expect([...new Set(seen.map(({ hex }) => hex))]).toEqual([
      "00 04 00 00 05",
      "10 20 00 00 06",
      "00 00 00 00 00",
    ]);
  });

  test("tell of a zero that failed", async () => {
    const device = await streaming("air");
    device.runUntil(6);
    device.request(0x82);
    device.bench.gasMmHg = 3;
    expect(at(device, 11).status).toBe("00 0C 00 00 00");
  });
});

describe("commands", () => {
  test.each([
    ["neonate", "03"],
    ["gas", "01"],
  ])("a zero during %s is answered %s", async (scenario, answer) => {
    expect((await sensor(scenario, { atS: 8 })).request(0x82)).toBe(answer);
  });

  test("the device says what it is", async () => {
    const device = await sensor();
    expect(fromHex(device.request(0xca, 0))).toMatch(/^\0Capno open firmware [\d.]{5,15}$/);
    expect(fromHex(device.request(0x84, 18))).toBe("\x12CAPNO-OPEN");
    expect(device.request(0xcb, 0)).toBe("00 01");
  });

  test.each([
    ["01", "05 78", "05 3C", "03 0F", { pressureMmHg: "700" }],
    ["04", "02 5E", "02 72", "03 75", { gasTempDeciC: "370" }],
    ["05", "0A", "14", "05", { etco2PeriodS: "20" }],
    ["06", "14", "1E", "3D", { noBreathS: "30" }],
    ["07", "00", "01", "03", { unit: "1" }],
    [
      "0B",
      "10 00 00 00",
      "28 01 00 14",
      "32 03 00 00",
      { o2Percent: "40", balance: "1", agentDeciPercent: "20" },
    ],
  ])(
    "setting %s is %s, takes %s and not %s, and is the device's own",
    async (id, usual, good, bad, native) => {
      const device = await sensor();
      const exchange = (hex) => device.request(0x84, ...Buffer.from(fromHex(id + hex), "latin1"));
      expect(["", good, bad, ""].map(exchange)).toEqual(
        [usual, good, good, good].map((hex) => `${id} ${hex}`),
      );
      device.board.connectAux(true);
      expect(device.ask("settings", "aux").fields).toMatchObject(native);
      expect(device.board.flash.writes).toBe(0);
    },
  );

  test("an unknown setting is answered with 0, and sleep is declined", async () => {
    const device = await sensor();
    expect(device.request(0x84, 99, 1)).toBe("00");
    expect(device.request(0x84, 8, 1)).toBe("08 00");
  });

  test("reset restarts the device, which refuses commands while it boots", async () => {
    const device = await streaming("neonate");
    device.sendHex("F8 01 07", 0.8);
    expect(device.sendHex(COMPUTED.stop)).toBe("C8 02 00 36");
    expect(device.packets(2)).toEqual([]);
    expect(device.sendHex(COMPUTED.stop)).toBe(COMPUTED.stop);
  });

  test.each([
    ["an unknown command", "90 01 6F", "C8 02 01 35"],
    ["a wrong word to unlock", "FA 02 00 04", "C8 02 01 35"],
    ["a bad checksum", "C9 01 37", COMPUTED.badChecksum],
    ["an unfinished frame", "84 04 01", "C8 02 03 33"],
    ["a stream command without its byte", "80 01 7F", "C8 02 04 32"],
    ["half a value", "84 03 01 05 73", "C8 02 04 32"],
    ["a count of 0", "C9 00", "C8 02 04 32"],
    ["a command inside a frame", `84 04 01 ${COMPUTED.stop}`, `C8 02 05 31, ${COMPUTED.stop}`],
  ])("%s gets its NACK", async (_, hex, answer) => {
    expect((await sensor()).sendHex(hex, 1.2)).toBe(answer);
  });

  test("unlock opens the prompt on the UART", async () => {
    const device = await sensor();
    expect(device.board.consolePort).toBeNull();
    device.request(0xfa, ...Buffer.from("unlock"));
    expect(device.board.consolePort).toBe("uart");
  });
});

describe("recovery", () => {
  const RUNS = { seed: 6, numRuns: 100 };
  const valid = fc.constantFrom(COMPUTED.pressure, COMPUTED.gases, "CB 02 00 33");
  const replyTo = (hex) => (hex.startsWith("CB") ? "CB 03 00 01 31" : hex);

  test("a frame is answered however it is split within 500 ms", async () => {
    const device = await sensor();
    const pauses = fc.array(fc.integer({ min: 0, max: 70 }), { minLength: 8, maxLength: 8 });
    const property = fc.property(valid, pauses, (hex, pausesMs) => {
      const from = device.bytes.uart.length;
      [...fromHex(hex)].forEach((byte, n) => {
        device.runFor(pausesMs[n] / 1000);
        device.board.send("uart", byte);
      });
      device.runFor(0.45);
      expect(toHex(device.bytes.uart.slice(from))).toBe(replyTo(hex));
    });
    fc.assert(property, RUNS);
  });

  test("after any damaged frame the next is answered, and the stream stays whole", async () => {
    const device = await streaming("neonate");
    const edit = fc.tuple(fc.nat(7), fc.nat(2), fc.uint8Array({ maxLength: 4 }));
    const property = fc.property(valid, edit, valid, (first, [place, dropped, added], second) => {
      const damaged = [...Buffer.from(fromHex(first), "latin1")].toSpliced(place, dropped, ...added);
      const answers = device.send(String.fromCharCode(...damaged) + fromHex(second), 2);
      expect(answers.split(", ").at(-1)).toBe(replyTo(second));
    });
    fc.assert(property, RUNS);
    const syncs = framesIn(device.bytes.uart).flatMap(([command, , sync]) =>
      command === 0x80 ? [sync] : [],
    );
    expect(syncs).toEqual(syncs.map((_, n) => n % 128));
  });

  test("a flood of noise leaves the stream whole, and commands are answered within 3 s of its end", async () => {
    const device = await streaming("neonate");
    for (const noise of fc.sample(fc.uint8Array({ minLength: 19, maxLength: 19 }), {
      seed: 6,
      numRuns: 500,
    })) {
      device.board.send("uart", String.fromCharCode(...noise));
      device.runFor(0.01);
    }
    expect(device.sendHex(COMPUTED.pressure, 3)).toContain(COMPUTED.pressure);
    expect(framesIn(device.bytes.uart).filter(([command]) => command === 0x80).length).toBeGreaterThan(800);
    expect(device.board).toMatchObject({ blockedS: 0, startedS: 0 });
  });
});

test("a native build carries none of this code", async () => {
  const [native, capnostat] = [await loadFirmware(), await loadFirmware(build)];
  for (const mark of ["CAPNO-OPEN", "Capno open firmware", "fromCharCode", "charCodeAt", ".133322"]) {
    expect(capnostat.code).toContain(mark);
    expect(native.code).not.toContain(mark);
  }
  const own = ["fillWords", "nextWord", "items", "waiting", "unsetCompensation"];
  expect(own.filter((name) => name in capnostat.names)).toEqual(own);
  expect(own.filter((name) => name in native.names)).toEqual([]);
});

describeWith(process.env.ESPRUINO_BIN, "ESPRUINO_BIN")("on the real interpreter", () => {
  test("it sends the same bytes as on the virtual board", async () => {
    const seconds = 50;
    const commands = {
      2: START_UP.join(" "),
      8: "CA 02 00 34 84 02 12 68 84 02 0B 6F",
      10: `84 03 07 01 71 ${COMPUTED.zero} C9 01 37`,
      12: "90 01 6F 84 03 01 05 73 84 04 01",
      48: COMPUTED.stop,
    };
    const input = Object.fromEntries(Object.entries(commands).map(([second, hex]) => [second, fromHex(hex)]));
    const sent = {};
    for (const engine of ["virtual", "espruino"]) {
      const { firmware, board } = await rig("mode-change", {
        build,
        faults: [{ name: "source-dead", fromS: 14, toS: 16 }],
      });
      sent[engine] = "";
      await runEngine(engine, { firmware, board, seconds, input }, (data) => (sent[engine] += data));
    }
    expect(sent.virtual.length).toBeGreaterThan(25000);
    // The interpreter's banner comes first, and the run ends with one byte of its own.
    expect(toHex(sent.espruino.slice(sent.espruino.search(/[\x80-\xff]/), -1))).toBe(toHex(sent.virtual));
  });
});
