import { isUtf8 } from "node:buffer";
import { closeSync, createReadStream, readFileSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { pipeline } from "node:stream";
import mime from "mime";
import parseRange from "range-parser";
import type { OpenFile } from "./preview.ts";

/** Text up to this size is read whole, to see what encoding it has. */
const MOST_TEXT = 16_000_000;

/** A request that is turned down, with the reason for its sender. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Writes the head of a response, and gives the part of the content that must follow. */
function begin(response: ServerResponse, status: number, type: string, size: number): [start: number, end: number] {
  const { headers, method } = response.req;
  // No response has a validator, so no If-Range can match.
  const ranges = parseRange(size, (status === 200 && !headers["if-range"] && headers.range) || "");
  // Several ranges, a malformed one, or more last bytes than there are, ask for everything.
  const range = typeof ranges === "object" && ranges.type === "bytes" && ranges.length === 1 ? ranges[0] : undefined;
  const [start, end] = range ? [range.start, range.end + 1] : [0, size];
  if (ranges === -1 && !headers.range?.includes("=-")) {
    response.writeHead(416, { "content-range": `bytes */${size}`, "content-length": 0 });
    return [0, 0];
  }
  if (range) response.setHeader("content-range", `bytes ${start}-${end - 1}/${size}`);
  const head = { "content-type": type, "content-length": end - start, "accept-ranges": "bytes" };
  response.writeHead(range ? 206 : status, head);
  return method === "HEAD" ? [0, 0] : [start, end];
}

/** A charset in the header would overrule the one that a text declares for itself. */
export function send(response: ServerResponse, status: number, type: string, content: string | Buffer): void {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  const declaration = /(?:<meta\s[^>]*charset\s*=|^<\?xml[^>]*encoding\s*=|^@charset)\s*["']?(?!utf-?8)\w/i;
  const isPlain = isUtf8(bytes) && !bytes.includes(0) && !declaration.test(bytes.toString("latin1", 0, 1024));
  response.end(bytes.subarray(...begin(response, status, isPlain ? `${type}; charset=utf-8` : type, bytes.length)));
}

/** A page goes through `dress` on its way. */
export function sendFile(
  response: ServerResponse,
  status: number,
  { path, descriptor, size }: OpenFile,
  dress: (page: Buffer) => Buffer,
): void {
  const type = mime.getType(path) ?? "application/octet-stream";
  const isPage = type === "text/html" || type === "application/xhtml+xml";
  if (/\.svgz$/i.test(path)) response.setHeader("content-encoding", "gzip");
  let isStreamed = false;
  try {
    if (isPage || (type.startsWith("text/") && size <= MOST_TEXT)) {
      const bytes = readFileSync(descriptor);
      send(response, status, type, isPage ? dress(bytes) : bytes);
      return;
    }
    const [start, end] = begin(response, status, type, size);
    isStreamed = start < end;
    // Browsers break off downloads all the time, which is nothing to report.
    if (isStreamed) pipeline(createReadStream("", { fd: descriptor, start, end: end - 1 }), response, () => {});
    else response.end();
  } finally {
    if (!isStreamed) closeSync(descriptor);
  }
}
