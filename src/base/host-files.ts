import { nameOf } from "./paths.ts";

/** The files by which search engines and others tell who owns a site. */
const PROOF =
  /^(?:(?:google|yandex_|naver|pinterest-|loaderio-|mailru-verification)[\da-f]{5,}|baidu_verify_[\w-]+|verifyforzoho|(?=.*\d)[a-z\d]{30})\.html$|^BingSiteAuth\.xml$/;

const RULES = /^(?:_redirects|_headers|\.htaccess|(?:robots|security|ads)\.txt)$/;

export const isProof = (path: string): boolean => PROOF.test(nameOf(path));

/** Whether another program needs this file with its very name and bytes. `_worker.js` may be a folder of modules. */
export const isHostFile = (path: string): boolean =>
  isProof(path) || /(?:^|\/)(?:_routes\.json$|_worker\.js(?:\/|$))/.test(path);

/** Whether this is a file that a host or a crawler reads as a rule on each line. */
export const isHostRules = (path: string): boolean => RULES.test(nameOf(path));

/** Whether this is one of the text files with a fixed name in which macros run. */
export const isHostText = (path: string): boolean => isHostRules(path) || /^(?:humans|llms)\.txt$/.test(nameOf(path));
