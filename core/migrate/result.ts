import { messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Place } from "../scanner/result.js";

export interface Migration {
  file: string;
  engine: string;
  /**
   * `unproven`: fully converted, but not shown to render the same. `partial`: has TODOs. `failed`: no file was
   * written.
   */
  status: "proven" | "unproven" | "partial" | "failed";
  name?: string;
  output?: string;
  /** The component's `subject` export. */
  subject?: string;
  /** A layout that was assumed to wrap the template, although the template doesn't name it. */
  layout?: string;
  props: string[];
  required: string[];
  /** Props that are functions. The proof passed a stub for each to both templates, and compared its arguments. */
  standIns: string[];
  /** How many samples gave the same document. */
  samples: number;
  unconverted: (Place & { reason: string })[];
  reason?: string;
  /** What is left for a person to do. */
  notes: string[];
}

const MAX_REASON_LENGTH = 400;

export function reasonOf(error: unknown): string {
  const message = error instanceof RangeError ? "It is nested too deeply." : messageOf(error);
  const [, missing] = /^Cannot find module '([^']+)'/.exec(message) ?? [];
  if (missing) return `The proof needs ${missing}. Install the app's packages, and run this again.`;
  return message.replace(/\s+/g, " ").slice(0, MAX_REASON_LENGTH);
}
