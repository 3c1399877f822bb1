import type { ReactNode } from "react";

export type Props = Record<string, unknown>;

export interface TemplateModule {
  default: ((props: never) => ReactNode | Promise<ReactNode>) & { PreviewProps?: object };
  /** Each `{{path}}` is filled from the props. */
  subject?: string;
  /** Marks a template whose text isn't written yet. It is never sent in production. */
  placeholder?: boolean;
}

export interface Template {
  module: TemplateModule;
  /** A send that lacks one of these props is refused. */
  required: readonly string[];
}

export type Templates = Record<string, Template>;

export type PropsOf<T extends Template> =
  Parameters<T["module"]["default"]> extends []
    ? Record<string, never>
    : NonNullable<Parameters<T["module"]["default"]>[0]>;

export interface RenderedEmail {
  /** Empty when neither the caller nor the template gives one. */
  subject: string;
  html: string;
  text: string;
}
