import { Option, type Command } from "commander";
import { uartBaud } from "../build/options";
import type { Dialect } from "../device/conversation";
import type { Session } from "../device/session";
import { UNIT_NAMES } from "../device/units";
import { UsageError } from "../errors";
import { deviceKeys, type Source } from "../monitor/source";
import type { PresentOptions } from "./present";
import { integerBetween, numberBetween } from "./arguments";
import { sayIdle, sayIdleBaud, sayIdleOf, sayIdleRaw } from "./idle-flags";
import { addConfigOptions, addViewOptions, type ConfigFlags } from "./shared-options";
import { wroteText } from "../files/written";
import { writeOutput } from "../files/output-file";
import { requirePort, openLink, isTcp, isRadio } from "../links/open";

interface Options extends ConfigFlags, PresentOptions {
  savePage?: string;
  raw?: boolean;
  seconds?: number;
  pressure?: number;
  o2?: number;
  listenOnly?: boolean;
  unit?: string;
}

async function savePage(path: string, overwrite: boolean): Promise<void> {
  const { standalonePage } = await import("../web/server");
  writeOutput(path, overwrite, [await standalonePage()]);
  console.error(wroteText(path, "html"));
}

async function servePageAlone(web: number | true, seconds: number | undefined): Promise<void> {
  const { serveMonitor } = await import("../web/server");
  const server = await serveMonitor(null, web === true ? undefined : web);
  console.error(`No port is set, so the page connects by itself. It is at ${server.url}`);
  await new Promise((resolve) => seconds && setTimeout(resolve, seconds * 1000));
  await server.close();
}

async function chooseDialect(isNative: boolean, isOverTcp: boolean, options: Options): Promise<Dialect> {
  const { pressure: pressureMmHg = 760, o2: o2Percent = 16, listenOnly, unit } = options;
  if (unit && !listenOnly) throw new UsageError("--unit goes with --listen-only.");
  if (isNative) {
    if ((options.pressure ?? options.o2 ?? listenOnly) === undefined)
      return (await import("../device/conversation")).nativeDialect(options.raw);
    throw new UsageError(
      listenOnly
        ? "--listen-only goes with --protocol capnostat, on a serial or TCP port."
        : "--pressure and --o2 go with --protocol capnostat. For a Capno, use `capno settings`.",
    );
  }
  if (options.raw) throw new UsageError("the Capnostat protocol has no raw volts.");
  if (!listenOnly)
    return (await import("../capnostat/conversation")).capnostatDialect(
      { pressureMmHg, o2Percent },
      isOverTcp,
    );
  if (options.o2 !== undefined) throw new UsageError("--listen-only sends nothing, so it takes no --o2.");
  return (await import("../capnostat/tap")).tapDialect({
    unit: unit ? UNIT_NAMES.indexOf(unit) : undefined,
    pressureMmHg,
  });
}

async function run(options: Options, command: Command): Promise<void> {
  const sayUnless = (used: string[], reason: string): void =>
    sayIdle(command, (name) => !used.includes(name), reason);
  if (options.savePage) {
    sayUnless(["savePage", "force"], "--save-page only writes the page");
    return savePage(options.savePage, options.force ?? false);
  }
  const { loadConfig } = await import("../build/config");
  const config = loadConfig(options);
  if (!config.port && options.web !== undefined && !options.record && !options.share) {
    sayUnless(["web", "seconds", "config"], "no port is set");
    return servePageAlone(options.web, options.seconds);
  }
  const port = await requirePort(config.port);
  // Bluetooth keeps the native protocol, whatever the UART speaks.
  const isNative = config.protocol === "native" || isRadio(port);
  const dialect = await chooseDialect(isNative, isTcp(port), options);
  sayIdleBaud(options.baud, port);
  if (!isNative && !isTcp(port))
    sayIdleOf(command, ["baud"], "the Capnostat protocol has a speed of its own");
  if (isRadio(port) && config.protocol !== "native")
    sayIdleOf(command, ["protocol"], "Bluetooth always speaks the native one");
  sayIdleRaw(command, options);
  const { present } = await import("./present");
  let session: Session;
  const source: Source = {
    name: port,
    keys: deviceKeys,
    async open(station) {
      session = station.attach(() => openLink(port, uartBaud(config)), dialect);
      await session.connect();
    },
    async run(_, signal) {
      signal.addEventListener("abort", () => session.stop());
      if (options.seconds) setTimeout(() => session.stop(), options.seconds * 1000).unref();
      await session.follow();
    },
  };
  await present(source, options);
}

export function register(program: Command): void {
  const command = program.command("monitor").description("show, and record, a live device");
  addViewOptions(addConfigOptions(command, "port", "baud", "protocol", "config"))
    .option("--save-page <file>", "write a monitor page that connects by itself, and stop")
    .option("--seconds <n>", "stop after this long", numberBetween(0.1, 2e6))
    .option(
      "--pressure <mmHg>",
      "barometric pressure to give a Capnostat; 760 unless given",
      integerBetween(400, 850),
    )
    .option("--o2 <percent>", "exhaled O2 to give a Capnostat; 16 unless given", integerBetween(0, 100))
    .option("--listen-only", "send a Capnostat nothing: tap the line from a ventilator's own sensor")
    .addOption(
      new Option("--unit <name>", "the unit that the ventilator has set a tapped sensor to").choices(
        UNIT_NAMES,
      ),
    )
    .action(run);
}
