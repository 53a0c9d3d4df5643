import { config } from "zod";

// Zod otherwise tries `new Function`, which the content security policy reports as a violation.
config({ jitless: true });
