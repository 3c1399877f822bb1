import type { z } from "zod/v4";
import type { automationSchema } from "../../scaffolds/runtime/config/schema.js";

/** `file` is relative to the scanned folder, with `/`. Lines count from 1. */
export interface Place {
  file: string;
  line: number;
}

export interface Provider extends Place {
  name: string;
  /** Names of the environment variables that configure it. Never their values. */
  env: string[];
}

export interface Template {
  file: string;
  name: string;
  /** `react`, `handlebars`, `ejs`, `pug`, `mjml` or `html`; `text` for plain text, or the name of another engine. */
  engine: string;
  variables: string[];
  /** Set only for a template that is embedded in a source file. */
  line?: number;
}

export type TriggerKind = "route" | "cron" | "event" | "queue" | "action" | "other";

export interface Trigger extends Place {
  kind: TriggerKind;
  label: string;
  /** A template's file (`FILE#NAME` for an embedded one), `inline`, or `hosted:ID` for one that the provider keeps. */
  sends: string[];
  /** Its inline mail has a text part and no HTML. */
  plainText?: true;
  /** Hops such as `queue:welcome` and `event:user.created`, in order. */
  via?: string[];
  /** Where the handler is registered for its route, job or event, if that is on another line. */
  registeredAt?: Place;
}

export interface Recommendation extends Partial<Place> {
  code: "convert" | "switch" | "inline" | "automation" | "unused" | "unescaped";
  message: string;
  /** An entry that `automation add` accepts. */
  automation?: z.input<typeof automationSchema>;
}

/** A call that chooses a template and sends it. `to`, `subject` and `data` are source text, valid at that line. */
export interface CallSite extends Place {
  template?: string;
  templateFile?: string;
  to?: string;
  subject?: string;
  data?: string;
}

export interface Skipped {
  file: string;
  reason: string;
}

export interface ScanResult {
  providers: Provider[];
  templates: Template[];
  /** Layouts and partials, which are never sent alone. */
  partials: Template[];
  triggers: Trigger[];
  /** Senders that no known entry point reaches. */
  unreached: (Place & { name: string; sends: string[]; plainText?: true })[];
  recommendations: Recommendation[];
  callSites: CallSite[];
  skipped: Skipped[];
}

export interface ScanOptions {
  /** Functions that send, by name: `deliver`, or `mailer.deliver`. */
  senders?: string[];
  /** Globs of files to take as mail code or templates, even when ignored. */
  include?: string[];
}
