// A campaign, in order: `openList`, then `createMailing` or `createEnrolment`, then `openCampaign`, which checks
// the whole list, and `runCampaign`. `suppress` and `forget` use the list reader and the sent logs too.
import type { List, ListOptions } from "./lists/read.js";

export type { Campaign, CampaignContext, CampaignResult } from "./campaign.js";
export type { Enrolment } from "./enrolment.js";
export type { Limits } from "./limits.js";
export { type ListAddresses, type RowExample, readAddresses } from "./lists/addresses.js";
export type { Mailing } from "./mailing.js";
export type { Counts } from "./preflight.js";
export { knownSentLogs } from "./sent-log/location.js";
export type { List, ListOptions };

/** Loads a function's module on its first call, so that a command pays only for the packages that it uses. */
function lazy<Args extends unknown[], Result>(
  load: () => Promise<(...args: Args) => Result | Promise<Result>>,
): (...args: Args) => Promise<Result> {
  return async (...args) => (await load())(...args);
}

export const createMailing = lazy(async () => (await import("./mailing.js")).createMailing);
export const createEnrolment = lazy(async () => (await import("./enrolment.js")).createEnrolment);
export const openCampaign = lazy(async () => (await import("./campaign.js")).openCampaign);
export const runCampaign = lazy(async () => (await import("./campaign.js")).runCampaign);
export const eraseForgotten = lazy(async () => (await import("./sent-log/erase.js")).eraseForgotten);

/** Opens a CSV or a workbook, from its path or its bytes. Messages call it `label`. */
export async function openList(
  input: string | Uint8Array,
  label: string,
  options: ListOptions,
): Promise<List> {
  const { bytesSource, fileSource } = await import("./lists/source.js");
  const source = typeof input === "string" ? fileSource(input, label) : bytesSource(input, label);
  return (await import("./lists/read.js")).openList(source, options);
}
