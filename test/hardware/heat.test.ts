// The source, the thermistor, the heater and the cut-outs in SPICE.
import { HEATER, SOURCE_CUT_OUT, THERMISTOR } from "../../hal/circuits";
import {
  CUT_OUT,
  HEATER_WATTS,
  SOURCE_CUT_OUT as SIMULATED_SOURCE_CUT_OUT,
  SOURCE_WATTS,
  thermistorVolts,
} from "../../sim/sensor/circuits";
import { USUAL_CONDITIONS } from "../../sim/sensor/conditions";
import { DEFAULT_SENSOR, Sensor } from "../../sim/sensor/optics";
import { peakC, switchingC } from "./faults";
import { hardwareFile } from "./files";
import {
  HEAT_ALONE,
  REMOVED,
  describeWithSpice,
  expectWithin,
  partNamed,
  run,
  steady,
  withParameters,
  without,
} from "./spice";

const HIGH = 3.2;
const OFF_WATTS = 0.001;
const heat = (changes, ...wanted) => steady({ ...HEAT_ALONE, ...changes }, ...wanted);
const heaterWatts = (changes) => heat(changes, "HEATER_W")[0];

function firmwareC(share) {
  const ohms = (THERMISTOR.seriesOhms * share) / (1 - share);
  return 1 / (1 / 298.15 + Math.log(ohms / THERMISTOR.ohmsAt25C) / THERMISTOR.betaK) - 273.15;
}

describeWithSpice("the source", () => {
  test.each([
    ["its pin low, on 4.4 V", { Vusb: 4.4 }],
    ["its pin low, on 5.25 V", { Vusb: 5.25 }],
    ["its pin floating", { Vsourceoff: REMOVED }],
    ["no switch fitted", { ...without("switch"), Vsourceoff: HIGH }],
    ["no option fitted", { ...without("switch"), ...without("thermistor"), ...without("heater") }],
  ])("has its power with %s", (_, changes) => {
    expectWithin(heat(changes, "SOURCE_W")[0] / SOURCE_WATTS, 1, 0.02);
  });

  test("is off within 1 ms of its pin rising, and on within 1 ms of its fall", () => {
    const [off, on] = run(
      { ...HEAT_ALONE, Vsourceoff: `pwl(0 0 1u ${HIGH} 2m ${HIGH} 2.001m 0)` },
      "tran 20u 3.1m",
      "meas tran off find v(SOURCE_W) at=1m",
      "meas tran on find v(SOURCE_W) at=3m",
    );
    expect(off).toBeLessThan(OFF_WATTS);
    expectWithin(on / SOURCE_WATTS, 1, 0.02);
  });

  test("of any resistance has no more than its power until JP1 is closed", () => {
    const [watts] = heat({ JP1: REMOVED, E1: withParameters("ohms=20"), Vusb: 5.25 }, "SOURCE_W");
    expect(watts).toBeLessThan(SOURCE_WATTS);
  });

  test.each([22, 44])("of %i ohms has its power on 4.4 V, with R29 by the bring-up's sum", (ohms) => {
    const sum = /R29 = ([\d.]+) k \/ \(([\d.]+) \/ √mA - ([\d.]+)\)/.exec(
      hardwareFile("../docs/bring-up.md"),
    );
    const source = { Vusb: 4.4, E1: withParameters(`ohms=${ohms}`) };
    const [milliamperes] = heat({ ...source, JP1: REMOVED }, `1000*(v(H_SRC)-v(H_SRC_RET))/${ohms}`);
    const R29 = `${sum[1] / (sum[2] / Math.sqrt(milliamperes) - sum[3])}k`;
    expectWithin(heat({ ...source, R29, Vheater: HIGH }, "SOURCE_W")[0] / SOURCE_WATTS, 0.99, 0.01);
  });
});

describeWithSpice("the main board alone", () => {
  test("gives the readings of the bring-up's first step", () => {
    const unplugged = Object.fromEntries(partNamed("J3").nets.map((_, at) => [`Rw${at + 1}`, REMOVED]));
    const supplies = { BOARD_5V: 5, VPOS: 5, VNEG: -5, SRC: 2.81 };
    const wanted = { ...supplies, PIN_CO2: 0.201, PIN_REF: 0.201, PIN_THERMISTOR: 3.3 };
    expect(steady({ ...unplugged, JP1: REMOVED }, ...Object.keys(wanted))).toEqual(
      Object.values(wanted).map((volts) => expect.closeTo(volts, 2)),
    );
  });
});

describeWithSpice("the thermistor", () => {
  const share = (changes) => heat({ Vboard: 3.2, ...changes }, "PIN_THERMISTOR")[0] / 3.2;

  test.each([5, 25, 42, 60])("reads %i C as the firmware and the simulator say", (Vhead) => {
    const found = share({ Vhead });
    expectWithin(firmwareC(found), Vhead, 0.02);
    expectWithin(found, thermistorVolts(Vhead) / 3.3, 0.0002);
    expect(found).toBeGreaterThan(THERMISTOR.shortedBelow);
    expect(found).toBeLessThan(THERMISTOR.openAbove);
  });

  test("reads as open and as shorted", () => {
    expect(share({ RT1: REMOVED })).toBeGreaterThan(THERMISTOR.openAbove);
    expect(share({ shorts: [partNamed("RT1").nets] })).toBeLessThan(THERMISTOR.shortedBelow);
  });
});

describeWithSpice("the heater", () => {
  test("has its power while its pin is high, and none while it is low or floats", () => {
    for (const watts of [HEATER.wattsAt5V, HEATER_WATTS])
      expectWithin(heaterWatts({ Vheater: HIGH }) / watts, 1, 0.025);
    for (const Vheater of [0, REMOVED]) expect(heaterWatts({ Vheater })).toBeLessThan(OFF_WATTS);
  });

  test("warms the head as in the simulator", () => {
    const [spiceC] = run(
      { Vhead: REMOVED, extra: [".ic v(HEAD_C)=23"], Vheater: HIGH },
      "tran 1 61",
      "meas tran warm find v(HEAD_C) at=60",
    );
    const airway = { co2MmHg: () => 0, conditions: () => ({ ...USUAL_CONDITIONS, startsCold: true }) };
    const sensor = new Sensor(airway, { ...DEFAULT_SENSOR, circuit: 2 });
    sensor.setPin("heater", 1, 0);
    sensor.setPin("heater", 0, 60);
    expectWithin(sensor.headC, spiceC, 0.25);
  });

  test("is stopped for good by its fuse when a resistor comes off the block", () => {
    const loose = withParameters("loose=1");
    const [hottestC, lastWatts] = run(
      { ...HEAT_ALONE, RH1: loose, F1: loose, Vheater: HIGH, extra: [".ic v(LOOSE_C)=42"] },
      "tran 2 300",
      "print vecmax(v(LOOSE_C))",
      "meas tran last find v(HEATER_W) at=299",
    );
    expectWithin(hottestC, 72, 1);
    expect(lastWatts).toBeLessThan(OFF_WATTS);
  });
});

describeWithSpice("the cut-outs", () => {
  const WANTED_C = [HEATER, SOURCE_CUT_OUT].flatMap(({ cutOutC, cutInC }) => [cutOutC, cutInC]);

  test("open and close where the firmware and the simulator say", () => {
    const foundC = switchingC({});
    WANTED_C.forEach((wantedC, at) => expectWithin(foundC[at], wantedC, 0.1));
    [CUT_OUT, SIMULATED_SOURCE_CUT_OUT]
      .flatMap(({ opensC, closesC }) => [opensC, closesC])
      .forEach((wantedC, at) => expectWithin(foundC[at], wantedC, 0.1));
  });

  // faults.long.test.ts has every single fault.
  test.each([
    ["the block is bare", { Rloss: 1 / 0.022 }],
    ["the signal ground has 1 k of bad contact", { Rw3: "1k" }],
  ])("keep the head under 45 C in air at 37 C when %s", (_, fault) => {
    expectWithin(peakC(fault, 100), 44.2, 0.8);
  });

  test.each([
    ["open", { RT2: REMOVED }],
    ["shorted", { shorts: [partNamed("RT2").nets] }],
  ])("stop the heater and the source when their thermistor is %s", (_, fault) => {
    for (const watts of heat({ Vheater: HIGH, Vhead: 5, ...fault }, "HEATER_W", "SOURCE_W"))
      expect(watts).toBeLessThan(OFF_WATTS);
  });

  test("do not take a head at 5 C for an open thermistor", () => {
    expect(heat({ Vheater: HIGH, Vhead: 5 }, "v(HEATER_W)+v(SOURCE_W)")[0]).toBeGreaterThan(1.5);
  });
});
