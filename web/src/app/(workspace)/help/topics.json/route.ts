import { referenceTopics } from "@tarpon/shared/help/reference";

// Written to a file at build time, so that the page need not load the compiler to list what it knows.
export const dynamic = "force-static";

export const GET = () => Response.json(referenceTopics());
