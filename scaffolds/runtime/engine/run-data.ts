import { type Data, isRecord } from "../mail/data.js";
import { EmailError, messageOf } from "../mail/errors.js";

const MAX_DATA_BYTES = 256 * 1024;
const MAX_DATA_DEPTH = 32;

function refuseData(problem: string): never {
  throw new EmailError(
    "invalid_data",
    `The data ${problem}.`,
    "Pass a small, plain JSON object: ids and the few values that the mails show. Fetch the rest in loadData.",
  );
}

function tooDeep(value: unknown, room: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return room === 0 || Object.values(value).some((item) => tooDeep(item, room - 1));
}

/** The data as a store gives it back, so that a run sees the same values before and after a delay. */
export function storableData(data: unknown): Data {
  let json: string | undefined;
  try {
    json = JSON.stringify(data ?? {});
  } catch (error) {
    refuseData(`can't be written as JSON: ${messageOf(error).split("\n")[0]}`);
  }
  if (Buffer.byteLength(json ?? "") > MAX_DATA_BYTES)
    refuseData(`is larger than ${MAX_DATA_BYTES / 1024} KB`);
  const copy: unknown = JSON.parse(json ?? "null");
  if (!isRecord(copy)) refuseData("is not an object");
  if (tooDeep(copy, MAX_DATA_DEPTH)) refuseData(`is nested more than ${MAX_DATA_DEPTH} levels deep`);
  return copy;
}

/** Objects merge at every depth, so fresh `user.plan` leaves `user.name`. Anything else is replaced. */
export function mergeData(base: Data, fresh: Data): Data {
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(fresh)) {
    const old = merged.get(key);
    merged.set(key, isRecord(old) && isRecord(value) ? mergeData(old, value) : value);
  }
  return Object.fromEntries(merged);
}
