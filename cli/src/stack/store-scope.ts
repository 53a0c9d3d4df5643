import { z } from "zod";

// Whether a request to a store stays within one workspace's keys. Whatever is not understood does not.

export function isOwnObject(workspaceId: string, bucket: string, method: string | undefined, path: string): boolean {
  const isPlain = /^(\/\w[\w.-]*)+$/.test(path);
  return (method === "GET" || method === "PUT") && isPlain && path.startsWith(`/${bucket}/${workspaceId}/`);
}

const text = z.strictObject({ S: z.string() }).transform(({ S }) => S);
const item = z.object({ pk: text }).transform(({ pk }) => pk);
const byKey = z.object({ Key: item }).transform(({ Key }) => [Key]);
const byItem = z.object({ Item: item }).transform(({ Item }) => [Item]);
const write = z.union([
  z.strictObject({ PutRequest: byItem }).transform(({ PutRequest }) => PutRequest),
  z.strictObject({ DeleteRequest: byKey }).transform(({ DeleteRequest }) => DeleteRequest),
]);
const inBatch = (ofTable: z.ZodType<string[]>) =>
  z
    .object({ RequestItems: z.record(z.string(), ofTable) })
    .transform(({ RequestItems }) => Object.values(RequestItems).flat());

const query = z
  .object({
    KeyConditionExpression: z.string().regex(/^pk = :pk(?: AND sk (?:BETWEEN :\w+ AND|[<>]=?) :\w+)?$/),
    ExpressionAttributeValues: z.object({ ":pk": text }),
    KeyConditions: z.never().optional(),
  })
  .transform(({ ExpressionAttributeValues }) => [ExpressionAttributeValues[":pk"]]);

/** Each gives the partitions that a request touches. */
const PARTITIONS_OF = new Map<string, z.ZodType<string[]>>([
  ["GetItem", byKey],
  ["DeleteItem", byKey],
  ["PutItem", byItem],
  ["Query", query],
  ["BatchWriteItem", inBatch(z.array(write).transform((writes) => writes.flat()))],
  ["BatchGetItem", inBatch(z.object({ Keys: z.array(item) }).transform(({ Keys }) => Keys))],
]);

export function isOwnDynamoRequest(workspaceId: string, action: string, body: unknown): boolean {
  const partitions = PARTITIONS_OF.get(action.replace("DynamoDB_20120810.", ""))?.safeParse(body).data;
  return partitions?.every((partition) => partition.startsWith(`${workspaceId}#`)) ?? false;
}
