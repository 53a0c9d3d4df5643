// Every key starts with its workspace, so that one prefix condition confines a runner's credentials.

export const objectKeys = {
  upload: (workspaceId: string, objectId: string) => `${workspaceId}/uploads/${objectId}`,
  file: (workspaceId: string, objectId: string) => `${workspaceId}/files/${objectId}`,
  jobResult: (workspaceId: string, objectId: string) => `${workspaceId}/downloads/${objectId}`,
  profile: (workspaceId: string, objectId: string) => `${workspaceId}/profiles/${objectId}`,
  reportPart: (workspaceId: string, runId: string, name: string) => `${workspaceId}/runs/${runId}/parts/${name}`,
  report: (workspaceId: string, runId: string, objectId: string) => `${workspaceId}/runs/${runId}/reports/${objectId}`,
};

export const partitionKeys = {
  messages: (workspaceId: string, streamId: string) => `${workspaceId}#messages#${streamId}`,
  messageData: (workspaceId: string, streamId: string, chunk: number) => `${workspaceId}#messages#${streamId}#${chunk}`,
  serviceState: (workspaceId: string, scope: string, service: string) => `${workspaceId}#state#${scope}#${service}`,
};

/** Without its hyphens, an id leaves room for a prefix in SQS's 80 characters. */
export const queueName = (prefix: string, workspaceId: string, runnerId: string) =>
  [prefix, workspaceId.replaceAll("-", ""), runnerId.replaceAll("-", "")].join("-");
