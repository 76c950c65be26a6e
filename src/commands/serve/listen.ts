import { once } from "node:events";
import type { IncomingMessage, Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { hostname } from "node:os";
import { fail, isSystemError, reasonOf } from "../../base/diagnostic.ts";

const [FIRST_PORT, LAST_PORT] = [8000, 8999];
const EVERYWHERE = /^(?:0\.0\.0\.0|::)$/;

const bare = (host: string) => host.replace(/^\[(.*)\]$/, "$1").replace(/^::ffff:(?=\d+\.)/, "");

/** Gives the origin to visit. Only the default port moves on if it is taken. */
export async function listen(server: Server, host = "127.0.0.1", asked?: number): Promise<string> {
  for (let port = asked ?? FIRST_PORT; !server.listening; port++) {
    try {
      await once(server.listen(port, bare(host)), "listening");
    } catch (error) {
      if (!isSystemError(error)) throw error;
      if (error.code !== "EADDRINUSE") throw fail(`cannot listen on ${host}, port ${port}: ${reasonOf(error)}`);
      if (asked !== undefined || port === LAST_PORT) throw fail(`port ${port} is in use`, "choose another with --port");
    }
  }
  const { address, port } = server.address() as AddressInfo;
  const name = EVERYWHERE.test(address) ? "localhost" : bare(host);
  return `http://${isIPv6(name) ? `[${name}]` : name}:${port}`;
}

/** Any other name may be that of a foreign site, pointed at this address so as to read what is served here. */
export function isOwnHost({ headers, socket }: IncomingMessage, host?: string): boolean {
  const name = /^(\[[\da-f:.]+\]|[\w.-]+?)\.?(?::\d+)?$/i.exec(headers.host ?? "")?.[1] ?? "";
  const given = host ? [host, hostname(), `${hostname()}.local`] : [];
  const own = ["localhost", "127.0.0.1", "::1", socket.localAddress ?? "::1", ...given];
  return /\.localhost$/i.test(name) || own.some((each) => bare(each).toLowerCase() === bare(name).toLowerCase());
}

export const isFromThisMachine = ({ socket: { remoteAddress = "", localAddress } }: IncomingMessage): boolean =>
  remoteAddress === localAddress || /^(?:127\.|::1$)/.test(bare(remoteAddress));
