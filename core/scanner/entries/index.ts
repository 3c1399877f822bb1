import { agenda } from "./agenda.js";
import { amqp } from "./amqp.js";
import { auth } from "./auth.js";
import { bull } from "./bull.js";
import { controllers } from "./controllers.js";
import { cron } from "./cron.js";
import { endpoints } from "./endpoints.js";
import { events } from "./events.js";
import { fastify } from "./fastify.js";
import { functions } from "./functions.js";
import { graphileWorker } from "./graphile-worker.js";
import { graphql } from "./graphql.js";
import { inngest } from "./inngest.js";
import { next } from "./next.js";
import { nuxt } from "./nuxt.js";
import { pgBoss } from "./pg-boss.js";
import { polling } from "./polling.js";
import { reactRouter } from "./react-router.js";
import { routers } from "./routers.js";
import type { EntryRule } from "./rule.js";
import { selfQueued } from "./self-queued.js";
import { serverActions } from "./server-actions.js";
import { sveltekit } from "./sveltekit.js";
import { triggerDev } from "./trigger-dev.js";
import { trpc } from "./trpc.js";

/** The first rule that knows a call takes it, so those that go by a method's name alone come last. */
export const ENTRY_RULES: EntryRule[] = [
  auth,
  trpc,
  inngest,
  triggerDev,
  agenda,
  pgBoss,
  graphileWorker,
  selfQueued,
  bull,
  cron,
  polling,
  functions,
  serverActions,
  next,
  reactRouter,
  sveltekit,
  nuxt,
  controllers,
  graphql,
  endpoints,
  amqp,
  fastify,
  routers,
  events,
];
