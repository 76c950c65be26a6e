declare module "textile-js" {
  export type Attributes = Record<string, string | number | null>;
  /** A JsonML element: its name, perhaps attributes, then its children. A comment is named `!`. */
  export type Element = [name: string, ...rest: (Node | Attributes | null | undefined)[]];
  export type Node = string | Element;

  const textile: { jsonml(text: string): Element };
  export default textile;
}
