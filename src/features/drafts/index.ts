import type { Feature } from "../../site/feature.ts";
import { draftFiles } from "./files.ts";
import { draftsMark } from "./mark.ts";

export const drafts: Feature = { steps: { draftFiles, draftsMark } };
