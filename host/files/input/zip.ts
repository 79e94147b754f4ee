// A zip archive's members. Nothing is written to the disk.
import { posix } from "node:path";
import { promisify } from "node:util";
import { buf as crc32 } from "crc-32";
import { fromBuffer, type Entry, type Options, type ZipFile } from "yauzl";
import { Failure, messageOf } from "../../errors";
import { printable, quote } from "../line-problems";
import { Unclear } from "../questions";
import { checkUnpacked, damaged, type Bytes } from "./bytes";

/** Opens each member, by its path in the archive. */
export type Members = Map<string, () => Bytes>;

const LITTER = /\/$|(?:^|\/)(?:__MACOSX\/|\.[^/]*$|thumbs\.db$|desktop\.ini$)/i;
const PAPERS =
  /(?:^|\/)(?:read_?me|licen[cs]e|changes|sha256sums|records)(?:\.\w+)?$|\.(?:md|pdf|png|jpe?g|json)$/i;

async function listEntries(packed: Buffer): Promise<{ zip: ZipFile; entries: Entry[] }> {
  const zip = await promisify<Buffer, Options, ZipFile>(fromBuffer)(packed, {});
  const entries: Entry[] = [];
  await new Promise((resolve, reject) =>
    zip
      .on("entry", (entry) => entries.push(entry))
      .on("end", resolve)
      .on("error", reject),
  );
  return { zip, entries };
}

export async function membersOf(outer: Pick<Bytes, "path">, packed: Buffer): Promise<Members> {
  const broken = (error: unknown): never => {
    throw damaged(outer.path, "zip archive or workbook", messageOf(error));
  };
  const { zip, entries } = await listEntries(packed).catch(broken);
  const members: Members = new Map();
  const open = (entry: Entry): Bytes => {
    // The library stops a member that runs past the size that it states.
    checkUnpacked(outer.path, entry.uncompressedSize);
    if (entry.isEncrypted()) throw new Failure(`${outer.path} has a password. Unpack it first.`);
    if (entry.compressionMethod !== 0 && !entry.isCompressed())
      throw new Failure(
        `${outer.path} is a zip archive packed by a method other than Deflate. Unpack it first.`,
      );
    return {
      path: `${outer.path}/${printable(entry.fileName)}`,
      name: posix.basename(entry.fileName),
      size: entry.uncompressedSize,
      async *chunks() {
        let sum = 0;
        try {
          for await (const chunk of await promisify<Entry, AsyncIterable<Buffer>>(
            zip.openReadStream.bind(zip),
          )(entry)) {
            sum = crc32(chunk, sum);
            yield chunk;
          }
        } catch (error) {
          broken(error);
        }
        if (sum >>> 0 !== entry.crc32) broken("its checksum is wrong");
      },
      beside: async (name) => members.get(posix.join(posix.dirname(entry.fileName), name))?.(),
    };
  };
  for (const entry of entries) members.set(entry.fileName, () => open(entry));
  return members;
}

/** What could be the trace: no papers, and of a WFDB record only its header, which names the rest. */
function likely(names: string[]): string[] {
  const records = names.filter((name) => name.endsWith(".hea")).map((name) => name.slice(0, -4));
  const data = names.filter(
    (name) =>
      !PAPERS.test(name) && (name.endsWith(".hea") || !records.includes(name.replace(/\.[^/]*$/, ""))),
  );
  return data.length > 0 ? data : names;
}

function chooseMember(path: string, members: Members, wanted: string | undefined): string {
  const names = [...members.keys()].filter((name) => !LITTER.test(name));
  if (names.length === 0) throw new Failure(`${path} is an empty zip archive.`);
  const named = (name: string): boolean => name === wanted || name.endsWith(`/${wanted}`);
  const found = wanted === undefined ? likely(names) : members.has(wanted) ? [wanted] : names.filter(named);
  if (found.length === 1) return found[0];
  const choices = found.length > 0 ? found : likely(names);
  const listed = choices.slice(0, 20).map(quote).join(", ") + (choices.length > 20 ? ", ..." : "");
  const problem = `it holds ${listed}. Put the one to read for NAME.`;
  throw new Unclear(path, [{ problem, flags: ["--member", "NAME"] }]);
}

/** The member to read, or nothing if the archive is an office document, which is one file. */
export async function unpackZip(outer: Bytes, packed: Buffer, wanted?: string): Promise<Bytes | undefined> {
  const members = await membersOf(outer, packed);
  if (members.has("[Content_Types].xml") || members.has("mimetype")) return undefined;
  const member = (members.get(chooseMember(outer.path, members, wanted)) as () => Bytes)();
  return { ...member, beside: async (name) => (await member.beside(name)) ?? outer.beside(name) };
}
