import { readFile, realpath } from "node:fs/promises";
import { join, sep } from "node:path";
import { type Context, Hono } from "hono";
import { getMimeType } from "hono/utils/mime";
import { PAGES } from "../../api.js";
import type { Editor } from "../editor.js";
import { notFound } from "../http.js";
import { PAGE_DIR } from "../page.js";

const PICTURE = /\.(png|jpe?g|gif|webp|avif|svg|ico)$/i;

/** Judged by where the path really leads, so that neither `..` nor a link leaves the folder. */
async function serve(context: Context, dir: string, path: string, allowed = /./): Promise<Response> {
  try {
    const [folder, file] = await Promise.all([realpath(dir), realpath(join(dir, path))]);
    if (!file.startsWith(folder + sep) || !allowed.test(file)) throw notFound();
    const type = getMimeType(file.toLowerCase()) ?? "application/octet-stream";
    return context.body(new Uint8Array(await readFile(file)), 200, { "Content-Type": type });
  } catch {
    throw notFound();
  }
}

export function fileRoutes({ project }: Editor): Hono {
  return new Hono()
    .on("GET", ["/", ...PAGES.map((page) => `/${page}/*`)], (context) =>
      serve(context, PAGE_DIR, "index.html"),
    )
    .get("/assets/:path{.+}", (context) => serve(context, PAGE_DIR, context.req.param("path")))
    .get("/static/:path{.+}", (context) => {
      // An SVG that is opened on its own is a document, and may hold a script.
      context.header("Content-Security-Policy", "sandbox; default-src 'none'; style-src 'unsafe-inline'");
      return serve(context, join(project.templatesDir(), "static"), context.req.param("path"), PICTURE);
    });
}
