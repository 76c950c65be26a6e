import { type Diagnostic, diagnose } from "../base/diagnostic.ts";

const REFUSED_BY_WINDOWS = /[<>:"|?*]|[. ](?:\/|$)|(?:^|\/)(?:con|prn|aux|nul|(?:com|lpt)[1-9¹²³]) *(?:[./]|$)/i;

/** Warns of output names that not every system can hold. */
export function* unportableNames(paths: ReadonlySet<string>): Generator<Diagnostic> {
  const inAnyCase = new Map([...paths].map((path) => [path.toLowerCase(), path]));
  for (const path of paths) {
    const twin = inAnyCase.get(path.toLowerCase());
    if (twin !== path) {
      const message = `the outputs ${path} and ${twin} differ only in letter case`;
      yield diagnose("warning", message, { hint: "macOS and Windows keep only one" });
    }
    if (REFUSED_BY_WINDOWS.test(path)) {
      const hint =
        'Windows takes no < > : " | ? * in a name, no dot or space at its end, and no device name such as aux';
      yield diagnose("warning", `the output ${path} has a name that Windows refuses`, { hint });
    }
  }
}
