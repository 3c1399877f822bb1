import { EmailError } from "../../scaffolds/runtime/errors.js";
import type { ScanOptions, ScanResult } from "./result.js";

export type { CallSite, ScanOptions, ScanResult, Template } from "./result.js";

export async function scan(_root: string, _options: ScanOptions = {}): Promise<ScanResult> {
  throw new EmailError("not_built", "The scan isn't built yet.", "See `email-automater --help`.");
}
