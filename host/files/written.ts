// What the commands say of the files that they write.
const FORMATS = {
  csv: {
    name: "CSV text",
    endings: ["csv", "txt"],
    advice: "A spreadsheet opens it once its name ends in .csv.",
  },
  edf: { name: "EDF+", endings: ["edf"], advice: "End its name in .edf." },
  html: {
    name: "an HTML page",
    endings: ["html", "htm"],
    advice: "End its name in .html, and open it in a browser, which can print it as a PDF.",
  },
  json: { name: "JSON", endings: ["json", "txt"], advice: "End its name in .json." },
  js: {
    name: "a program for Espruino",
    endings: ["js", "txt"],
    advice: "`capno flash` puts one on a board.",
  },
  recording: {
    name: "a Capno recording in JSON Lines",
    endings: ["capno", "json", "jsonl"],
    advice: "`capno export` converts one to CSV or EDF+.",
  },
};

export type Format = keyof typeof FORMATS;

/** Endings that promise a format. */
const KNOWN =
  /^(?:[ct]sv|txt|xlsx?|ods|[eb]df|html?|pdf|docx?|odt|md|png|jpe?g|svg|jsonl?|xml|mat|wav|hex|bin|capno|gz|zip)$/;

/** A notice, if the name promises something else. */
export function misnamed(path: string, format: Format): string | undefined {
  if (path === "-") return "- is the name of a file here, and not standard output.";
  const { name, endings, advice } = FORMATS[format];
  const ending = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? "";
  if (!KNOWN.test(ending) || endings.includes(ending)) return undefined;
  return `${path} is ${name}, and not the ${ending.toUpperCase()} that its name says. ${advice}`;
}

export function wroteText(path: string, format: Format, contents = ""): string {
  const notice = misnamed(path, format);
  return `Wrote ${path}${contents && `: ${contents}`}${notice ? `\ncapno: ${notice}` : ""}`;
}
