import * as z from "zod/v4";

// The page's security policy forbids `eval`, which zod would try as it builds a schema.
z.config({ jitless: true });
