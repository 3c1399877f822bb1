// The thread that renders. It is plain JavaScript because it is started from its file, with no build.
import { parentPort, workerData } from "node:worker_threads";
import { ESModulesEvaluator, ModuleRunner, ssrImportKey } from "vite/module-runner";
import { importPackage } from "./import-package.mjs";

/** @type {import("./thread.js").WorkerData} */
const { prefix, entry, likelyPackages, vite } = workerData;

/** @type {Map<number, (reply: { result: unknown } | { error: unknown }) => void>} */
const waiting = new Map();
let calls = 0;
vite.on("message", ({ id, reply }) => {
  waiting.get(id)?.(reply);
  waiting.delete(id);
});

const evaluator = new ESModulesEvaluator();
const runner = new ModuleRunner(
  {
    hmr: false,
    sourcemapInterceptor: false,
    transport: {
      invoke: (payload) =>
        new Promise((resolve) => {
          waiting.set(++calls, resolve);
          vite.postMessage({ id: calls, payload });
        }),
    },
  },
  {
    startOffset: evaluator.startOffset,
    runExternalModule: evaluator.runExternalModule,
    runInlinedModule(context, code) {
      const throughVite = context[ssrImportKey];
      context[ssrImportKey] = (id, metadata) =>
        id.startsWith(prefix)
          ? importPackage(decodeURIComponent(id.slice(prefix.length)), metadata?.importedNames)
          : throughVite(id, metadata);
      return evaluator.runInlinedModule(context, code);
    },
  },
);

// These load here while Vite starts on the main thread.
for (const file of likelyPackages) await importPackage(file).catch(() => {});

let generation = 0;
parentPort?.on("message", async (/** @type {import("./thread.js").Job} */ job) => {
  try {
    if (job.generation !== generation) runner.clearCache();
    generation = job.generation;
    const { renderPreview } = await runner.import(entry);
    parentPort?.postMessage(await renderPreview(await runner.import(job.file), job.request, job.required));
  } catch {
    parentPort?.postMessage(undefined);
  }
});
