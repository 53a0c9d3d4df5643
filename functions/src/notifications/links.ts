/** Pages of the portal. */
export const linksAt = (origin: string) => ({
  run: (id: string) => `${origin}/runs/report/?id=${id}`,
  bigButton: (id: string) => `${origin}/big-button/run/?id=${id}`,
  schedules: `${origin}/big-button/schedules/`,
  settings: `${origin}/configuration/notifications/`,
});
export type Links = ReturnType<typeof linksAt>;
