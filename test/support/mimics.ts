// Plays a seeded capnogram through the optics and the firmware.
import { replayTrace } from "../../host/simulation/replay";
import { capnogram } from "./capnograms";

export async function play(kind, seed) {
  const truth = capnogram(kind, seed);
  const { co2MmHg, noise } = truth;
  const events = [];
  const trace = [{ timeS: co2MmHg.map((_, at) => at / 100), co2MmHg }];
  await replayTrace(trace, { noise, seed }, (event) => event.type !== "wave" && events.push(event));
  const of = (type) => events.filter((event) => event.type === type);
  return { truth, of, alarms: (id) => of("alarm").filter((alarm) => alarm.id === id) };
}
