// What the server and the page say to each other. Nothing here may import from Node.

import type { Finding } from "../core/check/index.js";
import type { Problem } from "../scaffolds/runtime/config/check.js";
import type { RunState } from "../scaffolds/runtime/engine/api.js";
import type { HistoryEntry } from "../scaffolds/runtime/engine/records.js";
import type { Simulation, TimelineEntry } from "../scaffolds/runtime/engine/simulate.js";
import type { ErrorCode } from "../scaffolds/runtime/mail/errors.js";
import type { Props, RenderedEmail } from "../scaffolds/runtime/mail/template.js";

/** The first part of each address at which the server gives the page. */
export const PAGES = ["automations", "templates", "compose", "inbox", "recipients"] as const;

/** What `/api/events` announces a change of. */
export const TOPICS = ["config", "templates", "outbox", "runs"] as const;
export type Topic = (typeof TOPICS)[number];

/** The ETag of the sample that stands in for a missing config. */
export const SAMPLE_ETAG = '"sample"';

export interface Failure {
  code: ErrorCode;
  message: string;
  hint: string;
  file?: string;
  line?: number;
  problems?: Problem[];
}

export interface ProjectInfo {
  name: string;
  /** There is no config, so the page shows a sample. */
  sample: boolean;
  readOnly: boolean;
  templatesDir: string;
  /** Each provider's label, by its name. */
  providers: Record<string, string>;
}

export interface TemplateInfo {
  name: string;
  /** From the host's root. Undefined for one of our samples. */
  path: string | undefined;
  placeholder: boolean;
  /** It has a composer document. */
  composed: boolean;
}

export interface RenderRequest {
  name: string;
  /** Left out, the template's `PreviewProps`. */
  props?: Props | undefined;
  /** A step's props, laid over `props` as a run would. */
  overlay?: Props | undefined;
  subject?: string | undefined;
}

export interface Rendered extends RenderedEmail {
  previewProps: Props;
  /** The template's `subject` export, with `{{path}}` not yet filled. */
  ownSubject: string | undefined;
}

/** A broken template is an answer, not a failed request. */
export type RenderReply = { mail: Rendered; error?: undefined } | { mail?: undefined; error: Failure };

export interface CheckReply {
  name: string;
  problems: Finding[];
}

/** Stands in for the link that a run gives its marketing mail. */
export const SAMPLE_UNSUBSCRIBE = { unsubscribeUrl: "https://example.com/unsubscribe" };

export interface SaveReply {
  etag: string;
  warning?: string | undefined;
}

export interface SimulationReply extends Omit<Simulation, "timeline"> {
  timeline: (TimelineEntry & { warning?: string | undefined })[];
}

export interface TestRoute {
  /** The provider that a real send would use. Undefined where mail can only go to the outbox. */
  provider: string | undefined;
  from: string;
}

export interface TestReply {
  /** `outbox`, or the provider's name. */
  via: string;
  to: string;
}

export interface MailSummary {
  id: string;
  to: string;
  from: string;
  subject: string;
  date: string;
  excerpt: string;
}

export interface ReceivedMail extends MailSummary {
  html: string;
  text: string;
  headers: { name: string; value: string }[];
  attachments: { name: string; bytes: number }[];
}

export interface Outbox {
  /** Newest first. */
  mails: MailSummary[];
  total: number;
}

export interface StepCounts {
  waiting: number;
  sent: number;
  failed: number;
}

export interface RunCounts {
  steps: ({ stepId: string } & StepCounts)[];
  /** More runs wait than were counted. */
  partial: boolean;
}

export interface RunInfo {
  id: string;
  automationId: string;
  /** Given for a mail from `queueEmail`. */
  template: string | undefined;
  state: RunState;
  reason: string | undefined;
  createdAt: number;
  wakeAt: number | undefined;
  history: HistoryEntry[];
}

export interface RecipientInfo {
  runs: RunInfo[];
  suppressions: { reason: string; topic?: string | undefined }[];
}

/** `found` is left out where there is no run database, and `error` says why one can't be read. */
export interface FromStore<Found> {
  found?: Found;
  error?: Failure;
}
