import { Device } from "../../../host/device/device";
import { virtualLink } from "../../../host/simulation/virtual-link";
import { rig } from "../../support/rig";

/** A device whose next lines each lose a character on their way. */
async function withLosses() {
  const link = virtualLink((await rig("air")).bench);
  const state = { losses: 0, written: 0 };
  const write = (data) => {
    if (data.includes("*")) state.written++;
    link.write(data.includes("*") && state.losses-- > 0 ? data.slice(0, 2) + data.slice(3) : data);
  };
  const device = new Device(Object.assign(Object.create(link), { write }));
  await device.greet();
  return { device, lose: (losses) => Object.assign(state, { losses, written: 0 }) };
}

test("a short command that was refused for its checksum is given again", async () => {
  const { device, lose } = await withLosses();
  const state = lose(2);
  expect(await device.command("settings")).toMatchObject({ noBreathS: "20" });
  expect(state.written).toBe(3);
});

test("a link that spoils every line ends in a refusal", async () => {
  const { device, lose } = await withLosses();
  lose(Infinity);
  await expect(device.command("settings")).rejects.toThrow(/checksum|damaged/);
});
