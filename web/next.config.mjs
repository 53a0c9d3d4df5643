import { join } from "node:path";

/** @type {import("next").NextConfig} */
export default {
  output: "export",
  trailingSlash: true,
  transpilePackages: ["@tarpon/shared"],
  turbopack: { root: join(import.meta.dirname, "..") },
  // `npm run typecheck` checks the portal with the rest of the source.
  typescript: { ignoreBuildErrors: true },
  agentRules: false,
};
