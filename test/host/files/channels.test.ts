import { execFileSync } from "node:child_process";
import { Command } from "commander";
import {
  addFileOptions,
  addFlowFileOptions,
  addReferenceOptions,
  referenceOptions,
  splitFlowFile,
} from "../../../host/cli/file-options";
import { describeOrigin } from "../../../host/files/origin";
import { readFlow, readTraceOrValues } from "../../../host/files/read-trace";
import { gaussianSource } from "../../../sim/random";
import { expectWave, lines, rowsAt } from "./breaths";
import { read, readPath, scratch, scratchFolder } from "./scratch";

const wave = (heading, value, seconds?) =>
  lines(
    `time_s,${heading}`,
    rowsAt(25, (t, c) => `${t},${value(c, t)}`, seconds),
  );

function optionsOf(...words) {
  const program = new Command().exitOverride().configureOutput({ writeErr: () => {} });
  const command = program
    .command("analyze")
    .argument("<file>")
    .option("--reference <file>")
    .action(() => {});
  addFlowFileOptions(addReferenceOptions(addFileOptions(command)));
  program.parse(["analyze", ...words], { from: "user" });
  return {
    ...splitFlowFile(command),
    own: command.opts(),
    reference: { ...referenceOptions(command), isReference: true },
  };
}

describe("--gain and --offset", () => {
  test.each([
    [
      "CO2 (V)",
      (c) => c / 76,
      "--gain 10 --unit %",
      'CO2 from "CO2 (V)" x 10 in percent, at 25 Hz by the times in "time_s".',
    ],
    ["CO2", (c) => 36 * c, "--gain 1/36 --unit mmHg", "x 0.0277778 in mmHg"],
    ["CO2 mV", (c) => 4000 - 50 * c, "--gain -0.02 --offset 80 --unit mmHg", "x -0.02 + 80 in mmHg"],
    ["CO2 mmHg", (c) => c + 2, "--offset -2", "x 1 - 2 in mmHg"],
  ])("turn %s into CO2, and the origin says how", async (heading, value, flags, said) => {
    const found = await read(wave(heading, value), optionsOf("x", ...flags.split(" ")).own);
    expectWave(found, 25);
    expect([describeOrigin(found.origin), found.said]).toEqual([expect.stringContaining(said), ""]);
  });

  test("have twins for a reference", async () => {
    const flags =
      "x --gain 3 --reference r --reference-gain 0.5 --reference-co2-offset -50 --reference-unit mmHg";
    expectWave(
      await read(
        wave("CO2", (c) => 2 * c + 100),
        optionsOf(...flags.split(" ")).reference,
      ),
      25,
    );
  });

  test.each(["0", "1/0", "1/", "ten", "G"])("refuse a gain of %s", (gain) =>
    expect(() => optionsOf("x", "--gain", gain)).toThrow("Give a number"),
  );
});

describe("what is missing", () => {
  test("is asked for at once, as a command that a shell reads back and that then works", async () => {
    const name = "it's $HOME; a run.csv";
    const path = `${scratchFolder({
      [name]: lines(
        "co2,pleth",
        rowsAt(25, (_, c) => `${c * 0.133322368},1`),
      ),
    })}/${name}`;
    const { message } = await readPath(path, optionsOf(path, "--pressure", "700").own).catch(
      (error) => error,
    );
    const pasted = message.split("\n").at(-1).replace("HZ", "25");
    const words = execFileSync("sh", ["-c", `printf '%s\\n' ${pasted}`], { encoding: "utf8" })
      .trim()
      .split("\n");
    expect(words).toEqual(["capno", "analyze", path, "--pressure", "700", "--rate", "25", "--unit", "kPa"]);
    expectWave(await readPath(path, optionsOf(...words.slice(2)).own), 25);
  });

  test("is asked of a reference by its own flags, and counts are known after a long silence", async () => {
    const content = lines(
      "ECG,ETCO2",
      rowsAt(25, (t, c) => `9,${t < 100 ? 0 : Math.round(36 * c)}`, 120),
    );
    await expect(read(content, optionsOf("x", "--rate", "5", "--reference", "r").reference)).rejects.toThrow(
      /capno analyze x --rate 5 --reference r --reference-rate HZ --reference-gain G --reference-unit mmHg$/,
    );
    await expect(read(content, { rate: 25, unit: "mmHg" })).rejects.toThrow("give --gain");
  });

  test("includes the column", () =>
    expect(
      read(
        lines(
          "a,b",
          rowsAt(25, (_, c) => `${c},1.5`),
        ),
      ),
    ).rejects.toThrow(/--column N --rate HZ --unit UNIT$/));
});

describe("a result is called implausible", () => {
  test.each([
    [
      "kPa read as mmHg",
      wave("co2_mmHg", (c) => c / 7.5),
      /near 5.\d+ mmHg, which is implausible.*--unit kPa/,
    ],
    ["a fraction read as percent", wave("CO2 %", (c) => c / 760), /implausible.*--unit fraction/],
    ["O2 headed CO2", wave("co2_mmHg", (c) => 150 - c), /implausible for CO2 and usual for O2/],
    ["four times too much", wave("co2_mmHg", (c) => 4 * c), /near 15\d mmHg, which is implausible.*--gain/],
    ["another sensor's volts", wave("CO2 (V)", (c) => c / 76), /implausible.*upside down.*--gain 10/],
    ["a wave turned over", wave("co2_mmHg", (c) => 40 - c), /implausible.*upside down/],
    ["a negative wave", wave("co2_mmHg", (c) => -c), /implausible.*upside down/],
    [
      "a logger's codes",
      wave("co2_mmHg", (c, t) => (t < 44 ? -999 : c), 240),
      /1100 of 6000 samples were left out. Most hold a code such as -999/,
    ],
  ])("for %s", async (_, content, doubt) => expect((await read(content)).said).toMatch(doubt));

  test.each([
    ["rebreathing", (c) => 22 + c / 2],
    ["a few breaths before a long apnoea", (c, t) => (t < 4 ? c : 0.2)],
    ["an oscillation", (_, t) => 20 + 5 * Math.sin(20 * t)],
    ["room air", () => 0.3],
  ])("but not for %s", async (_, value) => expect((await read(wave("co2_mmHg", value, 300))).said).toBe(""));
});

describe("a monitor's log", () => {
  const log = (heading, cells) =>
    scratch(
      lines(
        heading,
        rowsAt(0.2, (t) => `10:00:${10 + t},${cells}`, 45),
      ),
    );
  test.each([
    ["Time,HR,ET_CO2,O2_FI,CO2_RR", "70,38,40,15"],
    ["Time,NOM_AWAY_CO2_INSP_MIN,NOM_AWAY_RESP_RATE,NOM_AWAY_CO2_ET", "1,15,38"],
    ["Time,awRR CO2,imCO2 (mmHg),CO2 (mmHg),etCO2 (mmHg)", "15,1,20,38"],
    ["Time,VCO2 (ml/min),PaCO2 (kPa),PetCO2 (kPa)", "200,6,5.06625"],
    ["Monitor 2\nTime,SpO2(%),ETCO2(mmHg),RR", "98,38,15,-,0,0,"],
  ])("%s gives its EtCO2", async (heading, cells) => {
    const { values } = await readTraceOrValues(log(heading, cells), {}, () => {});
    expect([...values.co2MmHg]).toEqual(Array(9).fill(expect.closeTo(38)));
  });

  test.each([
    ["Time,CO2_RR,HR", "15,70", "no column is headed CO2"],
    ["Time,EtCO2", "5.1", "--unit kPa"],
  ])("%s is refused", (heading, cells, cause) =>
    expect(readTraceOrValues(log(heading, cells), {}, () => {})).rejects.toThrow(cause),
  );
});

test("a VitalDB track of numerics is in seconds, and a value that it lacks is remarked on", async () => {
  const warn = jest.fn();
  const path = scratch(lines("Time,Solar8000/ETCO2", "1.5,38", "3.5,37", "5.5,", "7.5,36"));
  const { values } = await readTraceOrValues(path, {}, warn);
  expect([...values.timeS]).toEqual([1.5, 3.5, 7.5]);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining("line 4: there is no CO2 value"));
});

describe("flow", () => {
  const flowOf = async (heading, options?) =>
    (
      await read(
        wave(`co2_mmHg,${heading}`, (c) => `${c},-30,2`, 1),
        options,
      )
    ).flowLPerMin?.[0][3];

  test.each([
    ["Flow (L/min),x", -30],
    ["flow_ml_per_s,x", -1.8],
    ["Fluss [ml/min],x", -0.03],
    ["Flow (L/h),x", -0.5],
    ["flow [cm³/s],x", -1.8],
    ["Flow (dm3/min),x", -30],
    ["flow_m3_h,x", -500],
    ["O2 flow (lpm),Airflow (l/s)", 120],
    ["flow,Fresh gas flow (L/min)", undefined],
  ])("under %s", async (heading, lPerMin) =>
    expect(await flowOf(heading)).toEqual(lPerMin && expect.closeTo(lPerMin)),
  );

  test("is named by flags, which ask for a missing unit", async () => {
    expect(await flowOf("a,b", optionsOf("x", "--flow-column", "b", "--flow-unit", "l/s").own)).toBe(120);
    await expect(flowOf("a,b", { flowColumn: "b" })).rejects.toThrow("--flow-unit UNIT");
  });
});

describe("airway pressure", () => {
  const withPressure = (heading, value, options?) =>
    read(
      wave(`co2_mmHg,${heading}`, (c) => `${c},${value}`),
      options,
    );

  test.each([
    ["Paw (cmH2O)", 20],
    ["airway_pressure_cmH2O", 20],
    ["Druck [mbar]", 19.6133],
    ["Pressure (hPa)", 19.6133],
    ["AWP kPa", 1.96133],
    ["Pao (Pa)", 1961.33],
    ["Mask pressure (mmHg)", 14.7112],
  ])("under %s", async (heading, value) => {
    const found = await withPressure(heading, value);
    expect([found.airwayPressureCmH2O[0][3], found.said]).toEqual([expect.closeTo(20, 3), ""]);
  });

  test.each([
    ["Barometric pressure (hPa)", 1013, /^$/],
    ["Pressure (hPa)", 1013, /^[^\n]*left out, since its values are not those of airway pressure.$/],
    ["Pressure (mmHg)", 95, /left out/],
    ["Paw", 20, /Give --airway-pressure-unit/],
  ])("is not %s at %d", async (heading, value, said) =>
    expect(await withPressure(heading, value)).toMatchObject({
      airwayPressureCmH2O: null,
      said: expect.stringMatching(said),
    }),
  );

  test("is named by flags", async () => {
    const { own } = optionsOf("x", "--airway-pressure-column", "3", "--airway-pressure-unit", "kpa");
    expect((await withPressure("b", 1.96133, own)).airwayPressureCmH2O[0][0]).toBeCloseTo(20);
  });
});

describe("a file of flow without CO2", () => {
  test("gives flow, pressure, its gaps and its clock", async () => {
    const rows = rowsAt(25, (t) => `${1700000000 + t + (t < 8 ? 0 : 5)},1.96133,0.0004`);
    const path = scratch(lines("Ventilator 7,2,3", "Time,Paw (kPa),Flow (m^3/s)", rows));
    const file = await readFlow(path, {}, () => {});
    expect(file.timeS.map(({ length }) => length)).toEqual([200, 200]);
    expect([file.flowLPerMin[1][0], file.airwayPressureCmH2O[1][0]]).toEqual([
      expect.closeTo(24),
      expect.closeTo(20),
    ]);
    expect(file.clock.zeroMs + 1000 * file.timeS[0][0]).toBe(1.7e12);
    expect(describeOrigin(file.origin)).toMatch(
      /^Read as a table: flow from .* in m3\/s, at 25 Hz.*; airway pressure/,
    );
  });

  test("asks for what it lacks by its own flags, which then work", async () => {
    const path = scratch(
      lines(
        "flow",
        rowsAt(25, () => "0.5"),
      ),
    );
    const open = (...flags) =>
      readFlow(path, optionsOf("x", "--flow-file", "f", ...flags).flowFile.options, () => {});
    await expect(open()).rejects.toThrow(/--flow-file f --flow-unit UNIT --flow-file-rate HZ$/);
    const file = await open("--flow-unit", "L/s", "--flow-file-rate", "25");
    expect([file.flowLPerMin[0][0], file.timeS[0][25], file.clock]).toEqual([30, 1, null]);
  });
});

describe("a flag that has no effect says why", () => {
  const recording = lines(
    '{"format":"capno-recording","version":1,"startedAt":"2026-03-01T10:00:00.000Z","source":"x","software":"0.1.0"}',
    '{"type":"wave","t":100,"hz":100,"co2":[0.3,0.4,5.1]}',
  );
  test.each([
    "--flow-column Nonsense",
    "--unit kPa",
    "--rate 5",
    "--delimiter tab",
    "--time-unit ms",
    "--column 2",
  ])("on a recording: %s", async (flag) =>
    expect((await read(recording, optionsOf("x", ...flag.split(" ")).own)).said).toContain(
      `${flag.split(" ")[0]} has no effect, since it is a Capno recording`,
    ),
  );

  test.each([
    ["--sheet 2", "no workbook"],
    ["--member a", "no zip"],
    ["--flow-unit L/s", "no flow column"],
    ["--date-order dmy", "column of dates"],
  ])("on a table: %s", async (flag, why) =>
    expect(
      (
        await read(
          wave("co2_mmHg", (c) => c),
          optionsOf("x", ...flag.split(" ")).own,
        )
      ).said,
    ).toContain(why),
  );
});

describe("the wave is known by its samples", () => {
  const signals = {
    wave: (c) => c,
    held: (_, t) => 38 + (Math.floor(t / 4) % 3),
    noisyHeld: (_, t) => (t > 30 && t < 45 ? 0 : 38) + Math.sin(997 * t),
    // A monitor shows 0 whenever it loses the breath.
    droppingHeld: (_, t) => (Math.floor(t / 4) % 3 === 1 ? 0 : 38),
    unevenHeld: (_, t) => 38 + Math.round(12 * Math.sin(Math.floor(t) ** 2)),
    off: () => 0,
    artery: (_, t) => 100 + 20 * Math.sin(7 * t),
    eeg: (_, t) => 30 * Math.sin(60 * t),
  };
  const table = (headings, kinds) =>
    wave(headings, (c, t) => kinds.split(" ").map((kind) => signals[kind](c, t)), 60);

  test.each([
    ["EtCO2 (mmHg),Cap (mmHg)", "held wave"],
    ["EtCO2,Cap (mmHg)", "held wave"],
    ["EtCO2 (mmHg),Cap (mmHg)", "droppingHeld wave"],
    ["EtCO2 (mmHg),Cap (mmHg)", "unevenHeld wave"],
    ["CO2 (mmHg),Ch 2 (mmHg)", "droppingHeld wave"],
    ["CO2 (mmHg),EtCO2 (mmHg)", "noisyHeld wave"],
    ["CO2 (mmHg),CO2 flow (mmHg)", "held wave"],
    ["CO2 a (mmHg),CO2 b (mmHg)", "off wave"],
    ["EtCO2 (mmHg),Ch 2 (mmHg),Ch 3 (mmHg)", "held artery wave"],
  ])("under %s, as %s", async (headings, kinds) => {
    const found = await read(table(headings, kinds));
    expectWave(found, 25, { seconds: 60 });
    expect(found.said).toMatch(/^[^\n]*it alone moves like breath[^\n]*$/);
  });

  test("but two waves are a question, --column is obeyed, and an apnoea stays one", async () => {
    await expect(read(table("CO2 a (mmHg),CO2 b (mmHg)", "wave wave"))).rejects.toThrow("--column N");
    expect((await read(table("CO2 (mmHg),Cap (mmHg)", "off wave"), { column: "2" })).origin.column).toBe(
      "CO2 (mmHg)",
    );
    expect(await read(table("CO2 (mmHg),Ch 2 (mmHg)", "off artery"))).toMatchObject({
      origin: { column: "CO2 (mmHg)" },
    });
  });

  test("and a held number alone is called one, or is a reference's log", async () => {
    const content = table("EtCO2 (mmHg),Cap", "held wave");
    expect((await read(content)).said).toMatch(/held from breath to breath.*--column from 3 "Cap"/);
    const { values } = await readTraceOrValues(scratch(content), { isReference: true }, () => {});
    expect([...values.co2MmHg.slice(3, 9)]).toEqual([38, 39, 39, 39, 39, 40]);
  });

  test("and so is one that drops to zero, or the CO2 through the skin", async () => {
    expect((await read(table("EtCO2 (mmHg)", "droppingHeld"))).said).toContain("held from breath to breath");
    expect((await read(table("TcCO2 (mmHg)", "held"))).said).toContain("not the airway's wave");
  });

  describe("under the plain heading CO2", () => {
    const noise = gaussianSource(1);
    const stepped = (t, everyS) => 38 + 2 * Math.sin(1.7 * Math.floor(t / everyS));
    const alone = (signal, decimals) => wave("CO2 (mmHg)", (c, t) => signal(t, c).toFixed(decimals), 120);

    test.each([
      ["in whole numbers", (t) => stepped(t, 4), 0],
      ["in tenths, for a neonate", (t) => stepped(t, 1), 1],
      ["through an analog output", (t) => Math.round(stepped(t, 3)) + 0.15 * noise(), 2],
      ["smoothed", (t) => (stepped(t, 3) + stepped(t + 0.04, 3) + stepped(t + 0.08, 3)) / 3, 2],
      ["dropping to zero", (t) => (Math.floor(t / 6) % 3 ? stepped(t, 3) : 0), 0],
      ["switched on late", (t) => (t < 90 ? 0 : stepped(t, 3)), 0],
      ["never changing", () => 38, 0],
    ])("a held number is called one: %s", async (_, signal, decimals) => {
      const content = alone(signal, decimals);
      expect((await read(content)).said).toContain("held from breath to breath");
      const warn = jest.fn();
      const { values } = await readTraceOrValues(scratch(content), { isReference: true }, warn);
      expect(values.timeS).toHaveLength(120);
      expect(warn).toHaveBeenCalledWith(expect.stringContaining("read as a log"));
    });

    test.each([
      ["a steady gas", () => 38 + 0.3 * noise(), 2],
      ["one that flickers in its last digit", () => 38 + 0.2 * noise(), 0],
      ["a step down", (t) => (t < 80 ? 22.8 : 0), 1],
      ["a small oscillation", (t) => 22 + Math.sin(2 * Math.PI * 8.3 * t), 1],
      ["slow breaths of 5 % CO2", (t) => 41 + 4 * Math.tanh(3 * Math.sin(t)), 1],
      ["an apnoea on the plateau", (t, c) => (t < 10 ? c : 38 - t / 50), 1],
      ["slow square breaths", (t) => (t % 10 < 4 ? 0 : 38), 0],
      ["slow square breaths with rebreathing", (t) => (t % 10 < 4 ? 12 : 45), 0],
      ["quick-edged breaths of 5 % CO2", (t) => 41 + 4 * Math.tanh(8 * Math.sin(1.3 * t)) + 0.3 * noise(), 1],
      ["a slow wave in whole numbers", (t) => 41 + 4 * Math.sin(t), 0],
    ])("%s is not", async (_, signal, decimals) =>
      expect((await read(alone(signal, decimals))).said).toBe(""),
    );
  });

  test("and Cap is taken among channels that cannot be read as a gas", async () => {
    expectWave(await read(table("Thor,Cap (mmHg)", "eeg wave")), 25, { seconds: 60 });
    await expect(read(table("Thor,Cap (mmHg)", "eeg off"))).rejects.toThrow("--column N");
  });

  test.each([
    ["O2 (uV),x", /^$/],
    ["EEG O2-M1,x", /^$/],
    ["O2,O1", /^$/],
    ["O2 (%),x", /^[^\n]*not those of O2.$/],
  ])("and the electrode in %s is no oxygen", async (headings, said) =>
    expect(await read(table(`CO2 (mmHg),${headings}`, "wave eeg eeg"))).toMatchObject({
      o2Percent: null,
      said: expect.stringMatching(said),
    }),
  );
});
