// The saved page, opened from a file, with a link of its own.
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { readCalibration, writeCalibration } from "../../../host/device/configuration";
import { Device } from "../../../host/device/device";
import { NUS } from "../../../host/links/nus";
import { VERSION } from "../../../host/package-root";
import { virtualLink } from "../../../host/simulation/virtual-link";
import { standalonePage } from "../../../host/web/server";
import { SCENARIOS } from "../../../sim/scenarios";
import { readPath, scratch } from "../files/scratch";
import { describeInChromium } from "./browser";
import { startRig } from "./rig";
import { bridgeTo } from "./stand-ins";

describeInChromium("the page by itself", (open) => {
  const path = scratch(undefined, "html");
  beforeAll(async () => writeFileSync(path, await standalonePage()));

  async function monitor(port, build?) {
    const rig = await startRig(SCENARIOS.neonate, build);
    return { rig, ...(await open(pathToFileURL(path).href, (page) => bridgeTo(rig.board, port, page))) };
  }
  const warnsOfLeaving = (page) =>
    page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));

  test("follows a serial port through an unplugging, and downloads the recording", async () => {
    const { page, shows, reads } = await monitor("uart");
    await page.evaluate("standIn.isChosen = false");
    await page.click("#use-serial");
    await shows("#connect-outcome", /Nothing was chosen/);
    await page.evaluate("standIn.isChosen = true");
    await page.click("#use-serial");
    await reads("etco2", 38, 1.5);
    await shows("#etco2", /Limits/);
    await shows("header", /SIMULATED Web Serial, 115200 baud/);
    expect(await warnsOfLeaving(page)).toBe(false);

    await page.click("#record");
    await shows("#record", /Stop recording/);
    expect(await warnsOfLeaving(page)).toBe(true);
    await page.evaluate("standIn.drop()");
    await shows("#figures", /^NO DATA/);
    await page.evaluate("standIn.plugIn()");
    await shows("#notice", /Connected again/);
    await reads("etco2", 38, 1.5);

    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#connect")]);
    await shows("#figures", /^NO DATA No device is connected/);
    await shows("#connect", /^Connect$/);
    expect(await page.evaluate("standIn.asked")).toEqual([115200, "close", 115200, "close"]);
    expect(await warnsOfLeaving(page)).toBe(false);
    expect(download.suggestedFilename()).toMatch(/^capno-[\d-]+\.capno$/);
    const saved = scratch(undefined, "capno");
    await download.saveAs(saved);
    const lines = readFileSync(saved, "utf8").split("\n");
    expect(JSON.parse(lines[0])).toMatchObject({ source: "Web Serial, 115200 baud", software: VERSION });
    expect(lines).toContainEqual(expect.stringContaining(`"cause":"disconnected"`));
    expect((await readPath(saved)).values.length).toBeGreaterThan(0);
  });

  test("takes no other adapter of the same make for its own", async () => {
    const { page, rig, shows } = await monitor("uart");
    await page.click("#use-serial");
    await shows("#etco2", /Limits/);
    await page.click("#settings");
    await page.fill("[name=o2Percent]", "60");
    await page.click("#settings-apply");
    await shows("#settings-outcome", /o2Percent is stored, but corrects nothing/);
    await page.keyboard.press("Escape");

    await page.evaluate("standIn.drop()");
    await shows("#figures", /^NO DATA/);
    const { onData } = rig.board;
    const device = new Device(virtualLink(rig.bench));
    const { calibration } = await readCalibration(device);
    await writeCalibration(device, { ...calibration, o2Ppm: 100 });
    rig.board.onData = onData;
    await page.evaluate("standIn.plugIn()");
    await shows("#notice", /another sensor/);
    await shows("#figures", /^NO DATA/);
    // That one is taken out, and the first comes back.
    await page.evaluate("standIn.drop()");
    await writeCalibration(new Device(virtualLink(rig.bench)), calibration);
    rig.board.onData = onData;
    await page.evaluate("standIn.plugIn()");
    await shows("#notice", /Connected again/);

    await page.click("#connect");
    await page.click("#connect");
    await page.click("#use-serial");
    await shows("#etco2", /Limits/);
    await page.evaluate("standIn.plugIn(); standIn.drop(); standIn.plugIn()");
    await shows("#notice", /another is of the same make/);
  });

  test("speaks the Capnostat protocol", async () => {
    const { page, rig, shows, reads } = await monitor("uart", { protocol: "capnostat" });
    await page.selectOption("#serial-protocol", "capnostat");
    await page.click("#use-serial");
    await shows("#connect", /Disconnect/);
    rig.bench.runFor(8);
    await reads("etco2", 38, 1.5);
    await reads("rate", 45, 1);
    expect(await page.evaluate("standIn.asked")).toEqual([19200]);
    await page.click("#settings");
    await shows("#settings-dialog", /The settings are not known/);
    await page.evaluate("standIn.drop(); standIn.plugIn()");
    await shows("#notice", /nothing tells this sensor from another/);
    await shows("#figures", /^NO DATA/);
  });

  test("over Bluetooth, changes the device only after a press of its button, and reconnects", async () => {
    const { page, rig, shows, reads } = await monitor("aux");
    // The device sends only as fast as it is acknowledged, and that takes real time.
    rig.speed = 2;
    await page.click("#use-bluetooth");
    await reads("etco2", 38, 1.5);
    expect(await page.evaluate("standIn.asked")).toEqual([
      { filters: [{ name: "Capno" }], optionalServices: [NUS.service] },
    ]);
    await shows("#etco2", /Limits 20–60/);
    await page.click("#settings");
    await page.fill("[name=etco2HighMmHg]", "50");
    await page.click("#settings-apply");
    await shows("#settings-outcome", /needs a short press of the device's button/);
    rig.board.releaseButton(0.2);
    await page.click("#settings-apply");
    await shows("#etco2", /Limits 20–50/);

    await page.evaluate("standIn.isInRange = false; standIn.drop()");
    await shows("#figures", /^NO DATA/);
    await page.evaluate("standIn.isInRange = true");
    await shows("#notice", /Connected again/);
    await reads("etco2", 38, 1.5);
  });
});
