/** Gmail hides what follows this much HTML behind "View entire message". */
export const GMAIL_CLIP_BYTES = 102_000;
