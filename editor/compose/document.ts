// The stored document, and what the composer's page and server say to each other. Nothing here may import from Node.
import * as z from "zod/v4";
import type { Failure } from "../api.js";
import type { Markup } from "./markup.js";

export const DOCUMENT_VERSION = 1;
export const MAX_IMAGE_BYTES = 5 * 1024 * 1024;
/** An image in the host's public folder, as a document names it. A template gets it with the base address in front. */
export const OWN_IMAGE = /^\/email\/[\da-f]{20}\.(png|jpg|gif|webp)$/;

export const FONTS = ["layout", "serif", "humanist", "mono"] as const;
const color = z.string().regex(/^#[\da-f]{6}$/i);

/** Only what differs from the layout, so that the rest follows the brand. */
const themeSchema = z.looseObject({
  accent: color.optional(),
  text: color.optional(),
  heading: color.optional(),
  font: z.enum(FONTS).optional(),
  fontSize: z.number().min(10).max(32).optional(),
  radius: z.number().min(0).max(40).optional(),
});
export type Theme = z.infer<typeof themeSchema>;

export interface ContentNode {
  type: string;
  attrs?: Record<string, unknown>;
  content?: ContentNode[];
  marks?: { type: string; attrs?: Record<string, unknown> }[];
  text?: string;
}

const attrs = z.record(z.string(), z.unknown()).optional();
const contentSchema: z.ZodType<ContentNode[]> = z.lazy(() =>
  z.array(
    z.looseObject({
      type: z.string(),
      attrs,
      content: contentSchema.optional(),
      marks: z.array(z.looseObject({ type: z.string(), attrs })).optional(),
      text: z.string().optional(),
    }),
  ),
);

export const documentSchema = z.looseObject({
  version: z.literal(DOCUMENT_VERSION),
  subject: z.string().default(""),
  previewText: z.string().default(""),
  theme: themeSchema.default({}),
  /** Becomes `PreviewProps`. */
  samples: z.record(z.string(), z.unknown()).default({}),
  content: contentSchema,
});
export type MailDocument = z.infer<typeof documentSchema>;

/** What a theme starts from. */
export interface Brand {
  accent: string;
  text: string;
  heading: string;
  fontSize: number;
  radius: number;
}

export interface AiStatus {
  /** Who gets the text. Undefined where AI is off. */
  label: string | undefined;
  /** How to turn it on. */
  hint: string;
}

export interface Opened {
  name: string;
  /** Tells hosts apart, which may all be served on one port. */
  project: string;
  /** Of the template, from the host's root. */
  path: string;
  document: MailDocument | undefined;
  /** Of the stored document. Empty where there is none. */
  etag: string;
  /** Whether a save would replace code that the composer didn't write. */
  template: "none" | "composed" | "edited" | "foreign";
  brand: Brand;
  /** The host's extensions file, where it has one. */
  extensions: string | undefined;
  ai: AiStatus;
}

/** The layout's HTML on each side of the body. */
export interface Frame {
  before: string;
  after: string;
}

export interface SaveRequest {
  name: string;
  document: MailDocument;
  markup: Markup[];
  etag: string;
  /** The refusals that a person has overruled. */
  replace: ("document" | "template")[];
}

export interface Saved {
  etag: string;
  path: string;
  warnings: string[];
}

export const AI_TASKS = ["complete", "rewrite", "shorten", "subject"] as const;
export type AiTask = (typeof AI_TASKS)[number];
export const MAX_AI_CHARACTERS = 12_000;

/** One line of the reply's stream. */
export type AiChunk = { text: string } | { error: Failure } | { done: true };
