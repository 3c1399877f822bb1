/** Next.js calls this as a server starts. It wakes the runs that were waiting before. */
export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME === "nodejs") {
    const { startWorker } = await import("../lib/automations.js");
    startWorker().catch(console.error);
  }
}
