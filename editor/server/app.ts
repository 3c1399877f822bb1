import { Hono } from "hono";
import { composeRoutes } from "./compose/routes.js";
import type { Editor } from "./editor.js";
import { GUARDS } from "./guards.js";
import { notFound, replyWithError } from "./http.js";
import { configRoutes } from "./routes/config.js";
import { eventRoutes } from "./routes/events.js";
import { fileRoutes } from "./routes/files.js";
import { outboxRoutes } from "./routes/outbox.js";
import { projectRoutes } from "./routes/project.js";
import { runRoutes } from "./routes/runs.js";
import { simulateRoutes } from "./routes/simulate.js";
import { templateRoutes } from "./routes/templates.js";
import { testSendRoutes } from "./routes/test-send.js";

const ROUTES: ((editor: Editor) => Hono)[] = [
  projectRoutes,
  configRoutes,
  templateRoutes,
  simulateRoutes,
  testSendRoutes,
  outboxRoutes,
  runRoutes,
  eventRoutes,
  composeRoutes,
  fileRoutes,
];

export function createApp(editor: Editor): Hono {
  const app = new Hono();
  app.use(...GUARDS);
  for (const routes of ROUTES) app.route("/", routes(editor));
  app.notFound((context) => replyWithError(notFound(), context));
  app.onError(replyWithError);
  return app;
}
