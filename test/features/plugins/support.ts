import { buildIn, folderWith, WHOLE_FOLDER } from "../../support/sites.ts";

export const CONFIG = `plugins = ["./_p.js"]\n${WHOLE_FOLDER}`;

/** A site whose plugin has this body. */
export const siteWith = (body, files = {}) =>
  folderWith({ "site.toml": CONFIG, "_p.js": `export default { ${body} };`, ...files });

export const buildWith = (body, files = {}, options = {}) => buildIn(siteWith(body, files), options);

export const VERSE = `verse: {
  endings: ["verse"], becomes: "html", translate: (text, context) => \`<pre>\${context.escape(text)}</pre>\`,
}`;
