import { auth } from "./auth.js";
import { controllers } from "./controllers.js";
import { cron, polling } from "./cron.js";
import { events } from "./events.js";
import { next, nuxt, reactRouter, sveltekit } from "./file-routes.js";
import { functions } from "./functions.js";
import { agenda, amqp, bull, graphileWorker, inngest, pgBoss, selfQueued, triggerDev } from "./queues.js";
import { endpoints, fastify, routers } from "./routers.js";
import { graphql, serverActions, trpc } from "./rpc.js";
import type { EntryRule } from "./rule.js";

/** The first rule that recognises a call wins, so rules that match only on a method's name come last. */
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
