// The stored document, and the types of the composer's API. Nothing here may import from Node.
import * as z from "zod/v4";
import type { Failure } from "../api.js";
import type { Markup } from "./markup.js";

export const DOCUMENT_VERSION = 1;
export const MAX_IMAGE_BYTES = 5 * 1024 * 1024;
/** An uploaded image's path in a document. The saved template has `EMAIL_IMAGE_BASE_URL` in front of it. */
export const UPLOADED_IMAGE = /^\/email\/[\da-f]{20}\.(png|jpg|gif|webp)$/;

export const FONTS = ["layout", "serif", "humanist", "mono"] as const;
const color = z.string().regex(/^#[\da-f]{6}$/i);

/** Holds only the values that differ from the layout. The others follow the brand. */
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

/** A theme's defaults, read from the host's layout. */
export interface Brand {
  accent: string;
  text: string;
  heading: string;
  fontSize: number;
  radius: number;
}

export interface AiStatus {
  /** Names the AI service that gets the text. Undefined if AI is off. */
  label: string | undefined;
  /** How to turn it on. */
  hint: string;
}

export interface Opened {
  name: string;
  /** Identifies the host. Different hosts may use the same port, and so the same browser storage. */
  project: string;
  /** The template's path, relative to the host's root. */
  path: string;
  document: MailDocument | undefined;
  /** The stored document's version. Empty if it has never been saved. */
  etag: string;
  /** `edited` and `foreign` mean that a save would overwrite code that the composer didn't write. */
  template: "none" | "composed" | "edited" | "foreign";
  brand: Brand;
  /** The host's extensions file, if it has one. */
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
  /** The files that the user has agreed to overwrite. */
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
