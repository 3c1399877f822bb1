import * as z from "zod/v4";
import { DURATION, durationMs, MAX_DURATION_MS, OFFSET } from "./duration.js";

const withinTenYears = z
  .string()
  .refine((text) => !(Math.abs(durationMs(text)) > MAX_DURATION_MS), "Must be at most 3650d");

/** An id, an event's name or a path into the data. */
export const nameSchema = z.string().min(1).max(200);
export const durationSchema = withinTenYears.regex(
  DURATION,
  "A duration is a number and s, m, h, d or w, such as 2d",
);
export const offsetSchema = withinTenYears.regex(
  OFFSET,
  "An offset is a duration with an optional sign, such as -3d",
);
/** The steps of one branch. */
export const stepIdsSchema = z.array(nameSchema).default([]);

/** The fields that every type of step has. */
export const COMMON_STEP_FIELDS = {
  id: nameSchema.describe("Names the step in branches and in a run's history. Unique within the automation."),
};
