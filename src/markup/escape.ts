const named: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export const entity = (character: string): string => named[character] ?? `&#${character.charCodeAt(0)};`;

/** Safe in the text and the quoted attributes of both HTML and XML. */
export const escapeHtml = (text: string): string => text.replace(/[&<>"'\r]/g, entity);
