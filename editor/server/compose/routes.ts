import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { Hono } from "hono";
import { stream } from "hono/streaming";
import { getMimeType } from "hono/utils/mime";
import * as z from "zod/v4";
import { detectHost } from "../../../core/host/detect/index.js";
import { readHostEnv, withoutHostFiles } from "../../../core/host/env.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import { createSerialQueue } from "../../../scaffolds/runtime/mail/serial.js";
import {
  AI_TASKS,
  documentSchema,
  type Frame,
  MAX_AI_CHARACTERS,
  type Opened,
  type Saved,
  UPLOADED_IMAGE,
} from "../../compose/document.js";
import { markupSchema } from "../../compose/markup.js";
import type { Editor } from "../editor.js";
import { notFound, readBody } from "../http.js";
import { aiSettings, aiStatus } from "./ai-settings.js";
import { filesOf, findSource, readStored, shortHash, templateState } from "./files.js";
import { imageFolder, storeImage } from "./images.js";
import type { Layout } from "./layout.js";

const EXTENSIONS = "_composer";

const frameRequest = z.object({ previewText: z.string(), unsubscribeUrl: z.string().optional() });
const aiRequest = z.object({ task: z.enum(AI_TASKS), text: z.string().min(1).max(MAX_AI_CHARACTERS) });
const saveRequest = z.object({
  name: z.string(),
  document: documentSchema,
  markup: markupSchema,
  etag: z.string(),
  replace: z.array(z.enum(["document", "template"])),
});

/** Each route imports its heavy code on first use, so that the composer doesn't slow the editor's start. */
export function composeRoutes({ project, changes }: Editor): Hono {
  const { root } = project;
  const realEnv = withoutHostFiles(root, project.env);
  // Read each time, so that a new key or address needs no restart.
  const env = (): Env => readHostEnv(root, realEnv);
  let loaded: Promise<Layout> | undefined;
  const saveQueue = createSerialQueue();
  changes.on((topic) => {
    if (topic === "templates") loaded = undefined;
  });

  function layout(): Promise<Layout> {
    changes.check("templates");
    loaded ??= import("./layout.js").then(({ loadLayout }) => loadLayout(detectHost(root), env()));
    return loaded;
  }

  return new Hono()
    .post("/api/compose/open", async (context) => {
      const { name } = await readBody(context, z.object({ name: z.string() }));
      const host = detectHost(root);
      const files = filesOf(host, name);
      const stored = readStored(host, files);
      return context.json<Opened>({
        name: files.name,
        project: shortHash(root),
        path: files.template,
        document: stored.document,
        etag: stored.etag,
        template: await templateState(host, files, stored),
        brand: (await layout()).brand,
        extensions: findSource(host, EXTENSIONS),
        ai: aiStatus(env()),
      });
    })
    .post("/api/compose/frame", async (context) => {
      const props = await readBody(context, frameRequest);
      return context.json<Frame>(await (await layout()).frame(props));
    })
    .post("/api/compose/save", async (context) => {
      const request = await readBody(context, saveRequest);
      const { saveMail } = await import("./save.js");
      // One at a time, so that two tabs can't both pass the check for changes.
      const saved = saveQueue(async () => saveMail(detectHost(root), await layout(), env(), request));
      return context.json<Saved>(await saved);
    })
    .post("/api/compose/image", async (context) => {
      const bytes = new Uint8Array(await context.req.arrayBuffer());
      return context.json({ url: await storeImage(detectHost(root), env(), bytes) });
    })
    .get("/email/:file", async (context) => {
      if (!UPLOADED_IMAGE.test(context.req.path)) throw notFound();
      const file = join(imageFolder(detectHost(root), env()), context.req.param("file"));
      const bytes = await readFile(file).catch(() => Promise.reject(notFound()));
      const headers = { "Content-Type": getMimeType(file) ?? "", "Cache-Control": "max-age=3600, immutable" };
      return context.body(new Uint8Array(bytes), 200, headers);
    })
    .get("/api/compose/extensions.js", async (context) => {
      const host = detectHost(root);
      const path = findSource(host, EXTENSIONS);
      if (!path) throw notFound();
      const { bundleExtensions } = await import("./extensions.js");
      return context.body(await bundleExtensions(host, path), 200, { "Content-Type": "text/javascript" });
    })
    .post("/api/compose/ai", async (context) => {
      const request = await readBody(context, aiRequest);
      const settings = aiSettings(env());
      if (typeof settings === "string") throw new EmailError("ai_off", "AI is off.", settings);
      const { askModel } = await import("./ai.js");
      context.header("Content-Type", "application/x-ndjson");
      return stream(context, async (reply) => {
        const gone = new AbortController();
        reply.onAbort(() => gone.abort());
        const signal = AbortSignal.any([gone.signal, context.req.raw.signal]);
        for await (const chunk of askModel(settings, request, signal, root))
          await reply.writeln(JSON.stringify(chunk));
      });
    });
}
