import { Worker } from "bullmq";
import { Redis } from "ioredis";
import { AT_ONCE, BARE_QUEUE, benchApp, type Order, type Report } from "./app.js";

let done = 0;
let usage = process.cpuUsage();
let stop = async (): Promise<void> => {};

function count(): void {
  done += 1;
}

const connection = new Redis(String(process.env.REDIS_URL), { maxRetriesPerRequest: null });
const apps = {
  fixed: benchApp(process.env, { onMail: count }),
  rendered: benchApp(process.env, { onMail: count, render: true }),
};

async function obey(order: Order): Promise<Report> {
  const { user, system } = process.cpuUsage(usage);
  await stop();
  const report = { done, cpuMs: (user + system) / 1000 };
  [done, usage] = [0, process.cpuUsage()];
  if (order === "bare") {
    const worker = new Worker(BARE_QUEUE, async () => count(), { connection, concurrency: AT_ONCE });
    stop = () => worker.close();
  } else if (order !== "stop") {
    ({ stop } = await apps[order].startWorker());
  }
  return report;
}

process.on("disconnect", () => process.exit());
process.on("message", async (order: Order) => process.send?.(await obey(order)));
process.send?.("ready");
