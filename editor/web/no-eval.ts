import * as z from "zod/v4";

// The page's security policy forbids `eval`, which zod would try as it builds a schema.
// Schemas that several views share go into a chunk that runs before main.tsx. This line has to be in that chunk,
// so state/workspace.ts, which every view imports, imports this file too.
z.config({ jitless: true });
