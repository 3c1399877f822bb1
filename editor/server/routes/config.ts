import { Hono } from "hono";
import { SAMPLE_ETAG, type SaveReply } from "../../api.js";
import { etagOf, refreshRegistry, saveConfig, shownConfig } from "../config-file.js";
import type { Editor } from "../editor.js";
import { readJson } from "../http.js";
import { SAMPLE_CONFIG } from "../sample.js";

export function configRoutes({ project }: Editor): Hono {
  return new Hono()
    .get("/api/config", (context) => {
      const { json, text } = shownConfig(project);
      context.header("ETag", json === SAMPLE_CONFIG ? SAMPLE_ETAG : etagOf(text));
      return context.json(json);
    })
    .post("/api/config", async (context) => {
      const etag = saveConfig(project, await readJson(context), context.req.header("If-Match"));
      const reply: SaveReply = { etag, warning: await refreshRegistry(project.root) };
      context.header("ETag", etag);
      return context.json({ ok: true, ...reply });
    });
}
