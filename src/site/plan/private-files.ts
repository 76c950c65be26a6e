import type { Bytes } from "../../base/photos/edits.ts";

const SECRET =
  /\.env\.(?:local|bak|old|orig|backup|prod|production)$|\.(?:env|p12|pfx|ppk|jks|keystore)$|^id_(?:rsa|dsa|ecdsa|ed25519)(?:_sk)?$/i;
const PACKAGE =
  /^(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|(?:yarn|bun|deno|Gemfile|composer)\.lock|bun\.lockb|pnpm-(?:lock|workspace)\.yaml)$/;

/** Whether a file's name says that it holds settings or keys. */
export const hasSecretName = (name: string): boolean => SECRET.test(name);

/** Whether a project path is the project's own manifest or lock file. */
export const isPackageFile = (path: string): boolean => PACKAGE.test(path);

/** How OpenSSL, OpenSSH and GnuPG begin a file, and the JSON that a cloud service gives for an account. */
const KEY_FILE = /^\ufeff?\s*(?:-----BEGIN |Bag Attributes|Certificate:|\{\s*"type"\s*:\s*"service_account")/;

/** Only the text tells a key: a `.pem` may be a certificate, a `.key` a slide show. Prose that quotes a key is none. */
export const isPrivateKey = (file: Bytes): boolean =>
  KEY_FILE.test(String(file.read(0, 100))) && /-----BEGIN [A-Z\d ]*PRIVATE KEY/.test(String(file.read(0, 1_000_000)));
