// The host's layout, which wraps a composed mail and gives its theme the defaults.
import { join, posix } from "node:path";
import { colord } from "colord";
import type { Host } from "../../../core/host/host.js";
import type { FileChange } from "../../../core/host/plan/plan.js";
import { packageRoot } from "../../../core/package-root.js";
import { planLayout } from "../../../core/templates/layout.js";
import { type LoadedTemplate, loadTemplate } from "../../../core/templates/load.js";
import { readPath } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import type { Brand, Frame } from "../../compose/document.js";
import { findSource } from "./files.js";

const SLOT = "\uE000body\uE000";

export interface Layout {
  /** The host path that a template imports. */
  path: string;
  /** The layout's file, if the host doesn't have it yet. */
  files: FileChange[];
  warnings: string[];
  brand: Brand;
  /** Its `brand.color`, if it has one. */
  brandColor: string | undefined;
  frame(props: { previewText: string; unsubscribeUrl?: string | undefined }): Promise<Frame>;
}

/** The module is copied first: a bundle's exports are getters, which `readPath` doesn't call. */
function brandOf({ module }: LoadedTemplate): Brand {
  const read = (path: string): unknown => readPath({ ...module }, path);
  const color = (path: string, otherwise: string): string => {
    const value = read(path);
    return typeof value === "string" && (colord(value).isValid() || /^[a-z]+$/i.test(value))
      ? value
      : otherwise;
  };
  const pixels = (path: string, otherwise: number): number =>
    Number(/^([\d.]+)(px)?$/.exec(String(read(path)))?.[1] ?? otherwise);
  return {
    accent: color("brand.color", "#4f46e5"),
    text: color("styles.text.color", "#3f3f46"),
    heading: color("styles.heading.color", "#18181b"),
    fontSize: pixels("styles.text.fontSize", 16),
    radius: pixels("styles.button.borderRadius", 8),
  };
}

export async function loadLayout(host: Host, env: Env): Promise<Layout> {
  const { swaps, files, warnings } = planLayout(host);
  const name = posix.basename(Object.values(swaps)[0] ?? "BaseLayout", ".tsx");
  const own = files.length === 0 ? findSource(host, name) : undefined;
  const file = own ? join(host.root, own) : join(packageRoot, "scaffolds", "emails", "BaseLayout.tsx");
  const options = { root: host.root, env, required: [], exported: "BaseLayout" };
  const loaded = await loadTemplate({ name, file, placeholder: false }, options);
  const brand = brandOf(loaded);
  return {
    path: posix.join(host.layout.templates, `${name}.tsx`),
    files,
    warnings,
    brand,
    brandColor: readPath({ ...loaded.module }, "brand.color") === brand.accent ? brand.accent : undefined,
    async frame(props) {
      const [before = "", after] = (await loaded.render({ ...props, children: SLOT })).html.split(SLOT);
      if (after !== undefined) return { before, after };
      throw new EmailError(
        "template_error",
        `${own} doesn't render its children.`,
        "Put {children} in its body.",
      );
    },
  };
}
