import { Hono } from "hono";
import * as z from "zod/v4";
import { loadProvider } from "../../../core/host/load-provider.js";
import { PROVIDER_FACTS } from "../../../core/host/providers.js";
import { configSchema } from "../../../scaffolds/runtime/config/schema.js";
import { parseMailbox } from "../../../scaffolds/runtime/mail/address.js";
import { createAdapter } from "../../../scaffolds/runtime/mail/create-adapter.js";
import { EmailError, isEmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Adapter, Provider } from "../../../scaffolds/runtime/mail/message.js";
import { sendUnrecorded } from "../../../scaffolds/runtime/mail/send-now.js";
import { createThrottle } from "../../../scaffolds/runtime/mail/throttle.js";
import type { TestReply, TestRoute } from "../../api.js";
import { shownConfig } from "../config-file.js";
import type { Editor } from "../editor.js";
import { readBody } from "../http.js";
import { renderRequest } from "./templates.js";

const request = renderRequest.extend({
  to: z.string().refine((text) => parseMailbox(text) !== undefined, "Not an email address"),
  /** Without this, the mail goes to the outbox whatever the environment holds. */
  real: z.boolean().default(false),
});

/** Replaces the pipeline's hint, which is written for an app's code. */
function forTheEditor(error: unknown): unknown {
  if (!isEmailError(error)) return error;
  const inDoubt = error.details.outcome === "unknown";
  const hint = inDoubt
    ? "It may have arrived. Check the inbox before you send it again."
    : "Nothing was sent.";
  return new EmailError("send_failed", error.message, hint);
}

export function testSendRoutes({ project, renderer }: Editor): Hono {
  function readSettings(): z.infer<typeof configSchema.shape.provider> {
    const settings = configSchema.shape.provider.safeParse(shownConfig(project).json.provider).data;
    if (settings) return settings;
    throw new EmailError("invalid_config", "The config's provider is not valid.", "Correct it in the file.");
  }

  function adapterFor(provider: Provider, real: boolean): Adapter {
    const env = real && !project.isSample() ? project.env : { EMAIL_OUTBOX: "1" };
    return createAdapter(provider, { env, root: project.root, log: () => {} });
  }

  return new Hono()
    .get("/api/test-send", (context) => {
      const { adapter, from } = readSettings();
      const { name } = adapterFor(PROVIDER_FACTS[adapter], true);
      return context.json<TestRoute>({ provider: name === "outbox" ? undefined : name, from });
    })
    .post("/api/test-send", async (context) => {
      const { to, real, ...wanted } = await readBody(context, request);
      const { subject, html, text } = await renderer.render(wanted);
      const { adapter: name, from, replyTo } = readSettings();
      const via = adapterFor(PROVIDER_FACTS[name], real).name;
      // Loading may install the SDK, and the outbox doesn't need it.
      const provider = via === "outbox" ? PROVIDER_FACTS[name] : await loadProvider(name, project.root);
      const adapter = adapterFor(provider, real);
      const message = { from, replyTo, to, subject: subject || wanted.name, html, text };
      try {
        await sendUnrecorded(
          { adapter, throttle: createThrottle(() => adapter.limits), recent: {} },
          message,
        );
      } catch (error) {
        throw forTheEditor(error);
      } finally {
        await adapter.close();
      }
      return context.json<TestReply>({ via, to });
    });
}
